package io.actorboot.test.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;

/** Runs tasks in order, as turns of a stage. A task that lets others run is not overtaken by the next. */
final class SerialExecutor implements Executor {

    private final SimulationSequencer sequencer;

    /** The first is running, or has been submitted. Guarded by this. */
    private final Deque<Runnable> tasks = new ArrayDeque<>();

    SerialExecutor(SimulationSequencer sequencer) {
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
