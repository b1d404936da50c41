package io.actorboot.internal.scheduler;

import java.util.function.Consumer;

/** A unit of work for a runner. The task's owner must not submit it again while it is waiting or running. */
public abstract class Task {

    /** Runs one turn, which may block. Returns true if the task has more to do, which counts as submitting it again. */
    protected abstract boolean run(Runner runner);

    /**
     * Whether a turn that has thrown {@link OutOfMemoryError} is run again, on the same runner. If such a task throws
     * anything else, the scheduler counts as broken, because nothing will submit the task again.
     */
    protected boolean isResumable() {
        return false;
    }

    /**
     * Whether the task has a single turn that waits for the outside world. A test's sequencer cannot order such a task.
     */
    protected boolean blocksUntilItEnds() {
        return false;
    }

    /** Whether the task has never run. The thread that submits the task calls this. */
    protected boolean isNew() {
        return false;
    }

    /** Whether the task frees what other tasks produce, and so should not wait behind them in the shared queue. */
    protected boolean hasPriority() {
        return false;
    }

    /**
     * Marks an idle task as submitted. Returns false if it was not idle. Only a task that is given to
     * {@link Scheduler#wake} is ever idle.
     */
    protected boolean claim() {
        return false;
    }

    /** Like {@link #claim}, on the thread of a runner that runs the task at once if the claim succeeds. */
    protected boolean claimFor(Runner runner) {
        return claim();
    }

    /** Returns the task to run now. A group of tasks returns one member and puts the others back. */
    Task unpack(Runner runner) {
        return this;
    }

    /** Visits this task, or the members of a group of tasks. Safe on any thread. */
    void forEach(Consumer<Task> visitor) {
        visitor.accept(this);
    }
}
