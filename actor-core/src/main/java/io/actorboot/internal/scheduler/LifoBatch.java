package io.actorboot.internal.scheduler;

import java.util.function.Consumer;

/**
 * A stack of tasks that wait together in one runner's slot. The task that was added last runs first.
 *
 * <p>It is used for new processes on a busy node. If new processes ran in the order of their arrival, a whole tree of
 * processes would be alive before the first had ended. A batch never enters the shared queue: its tasks enter the queue
 * one by one.
 */
final class LifoBatch extends Task {

    final Task top;
    final Task below;

    LifoBatch(Task top, Task below) {
        this.top = top;
        this.below = below;
    }

    @Override
    Task unpack(Runner runner) {
        if (runner.scheduler.queue.isEmpty()) {
            runner.scheduler.share(below); // the other runners have run out of work
        } else {
            runner.runNext(below);
        }
        return top.unpack(runner);
    }

    @Override
    void forEach(Consumer<Task> visitor) {
        Task rest = this;
        for (; rest instanceof LifoBatch batch; rest = batch.below) {
            batch.top.forEach(visitor);
        }
        rest.forEach(visitor);
    }

    @Override
    protected boolean run(Runner runner) {
        throw new IllegalStateException("a batch is unpacked, not run");
    }
}
