package io.actorboot.test.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;

/**
 * Runs tasks in order, each as a turn of the simulation. If a task waits and lets other steps run, the next task still
 * does not start until the waiting task has finished.
 */
final class TurnExecutor implements Executor {

    private final SimulationSequencer sequencer;

    /** The first task is running or has been submitted. Guarded by this. */
    private final Deque<Runnable> tasks = new ArrayDeque<>();

    TurnExecutor(SimulationSequencer sequencer) {
        this.sequencer = sequencer;
    }

    @Override
    public synchronized void execute(Runnable task) {
        tasks.add(task);
        if (tasks.size() == 1) {
            submit(task);
        }
    }

    private void submit(Runnable task) {
        sequencer.submit(this, () -> {
            try {
                task.run();
            } finally {
                next();
            }
            return true;
        });
    }

    private synchronized void next() {
        tasks.removeFirst();
        if (!tasks.isEmpty()) {
            submit(tasks.getFirst());
        }
    }
}
