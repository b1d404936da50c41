package io.actorboot.internal.scheduler;

import java.util.function.Consumer;

/**
 * Tasks that wait together in one runner's slot, the latest on top.
 *
 * <p>It is for new processes on a busy node. In the order of their arrival, all of a tree of them would be alive before
 * the first had ended. A pile never enters the shared queue: its tasks do, each by itself.
 */
final class LifoBatch extends Task {

    private final Task top;
    private final Task below;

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
        for (; rest instanceof LifoBatch pile; rest = pile.below) {
            pile.top.forEach(visitor);
        }
        rest.forEach(visitor);
    }

    @Override
    protected boolean run(Runner runner) {
        throw new IllegalStateException("a pile is unpacked, not run");
    }
}
