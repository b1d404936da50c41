package io.actorboot.internal.scheduler;

import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Holds the task that one runner will run next. Only that runner fills the slot, but the standby runner may empty it.
 *
 * <p>The slot holds either a submitted task or a <em>candidate</em>. A candidate is an idle task that has work, and
 * that nobody has {@linkplain Task#claim claimed} yet. Whoever takes a candidate from the slot must claim it before
 * using it. A task may therefore be a candidate in several slots, and two threads may take it from one slot, because
 * only one claim succeeds. So the runner takes its candidate and begins the candidate's turn with a single atomic step.
 *
 * <ol>
 *   <li>At most one of the two fields is set.
 *   <li>A thread that removes a candidate also tries to claim it. If the claim fails, the task is scheduled, and will
 *       find its work before it becomes idle again.
 *   <li>The standby runner removes a candidate before it claims it. So while the runner sees its candidate in the slot,
 *       a claim is still to come.
 * </ol>
 */
final class RunnerSlot {

    private static final VarHandle SUBMITTED = VarHandles.field(MethodHandles.lookup(), "submitted", Task.class);
    private static final VarHandle CANDIDATE = VarHandles.field(MethodHandles.lookup(), "candidate", Task.class);

    static {
        // The first use of a VarHandle at each place allocates. A failure there would lose a task, so each place is
        // used once now.
        RunnerSlot first = new RunnerSlot();
        Task neverIdle = new Task() {
            @Override
            protected boolean run(Runner runner) {
                return false;
            }
        };
        first.put(neverIdle);
        first.take();
        first.putCandidate(neverIdle);
        first.take();
        first.clearCandidate();
    }

    private volatile @Nullable Task submitted;
    private volatile @Nullable Task candidate;

    boolean isEmpty() {
        return submitted == null && candidate == null;
    }

    boolean holdsBatch() {
        return submitted instanceof LifoBatch;
    }

    boolean holdsCandidate(Task task) {
        return candidate == task;
    }

    /** Fills the empty slot with a submitted task. Only the runner calls this. */
    void put(Task task) {
        submitted = task;
    }

    /** Fills the empty slot with a candidate. Only the runner calls this. */
    void putCandidate(Task idle) {
        candidate = idle;
    }

    /** Empties the slot. The caller must get the returned task run. Any thread. */
    @Nullable
    Task take() {
        if (candidate == null) {
            return takeSubmitted();
        }
        Task idle = (Task) CANDIDATE.getAndSet(this, null);
        return idle != null && idle.claim() ? idle : null;
    }

    /** Like {@link #take}, for the slot's own runner, which must run the returned task at once. */
    @Nullable
    Task takeToRun(Runner runner) {
        Task idle = candidate;
        if (idle == null) {
            return takeSubmitted();
        }
        boolean claimed = idle.claimFor(runner);
        clearCandidate();
        return claimed ? idle : null;
    }

    private void clearCandidate() {
        CANDIDATE.setRelease(this, null);
    }

    private @Nullable Task takeSubmitted() {
        return submitted == null ? null : (Task) SUBMITTED.getAndSet(this, null);
    }

    /** Returns the task in the slot without taking it. Any thread. */
    @Nullable
    Task peek() {
        Task task = submitted;
        return task != null ? task : candidate;
    }
}
