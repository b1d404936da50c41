package io.actorboot.internal.scheduler;

import java.util.function.Consumer;

/** Something for a runner to do. Its owner makes sure that it is submitted only once at a time. */
public abstract class Task {

    /** Takes one turn, which may block. Returns true if it has more to do, and so counts as submitted again. */
    protected abstract boolean run(Runner runner);

    /** Whether its one turn waits for the world outside, and so can have no place in a sequence. */
    protected boolean blocksForLife() {
        return false;
    }

    /** Whether it has done nothing yet. Asked by whoever submits it. */
    protected boolean isNew() {
        return false;
    }

    /** Returns the task that the runner is to run for this one. */
    Task unpack(Runner runner) {
        return this;
    }

    /** Visits the tasks that this one stands for. Any thread. */
    void forEach(Consumer<Task> visitor) {
        visitor.accept(this);
    }
}
