package io.actorboot.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.meta.MetaProcesses;
import io.actorboot.internal.process.LocalProcess;

/**
 * Stops a key's process that has been idle for too long, or that must make room for other keys.
 *
 * <p>A stop request goes into the last queue, where it is behind all messages and takes no room in the main queue. The
 * decision is made again when the process reaches the request. If the process must stay, the next check is arranged.
 */
final class IdleStop {

    private static final ExitStatus IDLE = ExitStatus.of(ExitStatus.Kind.NORMAL, "idle", null);
    private static final ExitStatus PASSIVATED = ExitStatus.of(ExitStatus.Kind.NORMAL, "least recently used", null);

    private final KeySlot slot;
    private final LocalProcess process;

    IdleStop(KeySlot slot, LocalProcess process) {
        this.slot = slot;
        this.process = process;
    }

    /** Checks the process when its idle time may be over. */
    void check() {
        long left = slot.idleTimeLeft();
        if (left > 0 || mustKeepRunning(process)) {
            slot.scheduleIdleCheck(process, left > 0 ? left : slot.router.idleNanos);
        } else {
            process.stopWhenDone(Lane.LOG, IDLE, this::isStillIdle);
        }
    }

    private boolean isStillIdle() {
        boolean idle = canStop() && slot.idleTimeLeft() <= 0;
        if (!idle) {
            slot.scheduleIdleCheck(process, Math.max(slot.idleTimeLeft(), slot.router.idleNanos / 10));
        }
        return idle;
    }

    /** Asks the process to stop when it has handled its messages, unless its key has been used again by then. */
    void passivate() {
        process.stopWhenDone(Lane.LOG, PASSIVATED, () -> {
            boolean free = canStop();
            slot.endPassivation();
            boolean stops = free && !requireNonNull(slot.router.passivation).contains(slot);
            if (!stops) {
                slot.recordUse();
            }
            return stops;
        });
    }

    private boolean canStop() {
        return process.mailbox.size() == 0 && !mustKeepRunning(process);
    }

    /** Returns whether the process is paused, owes a reply, waits for its timer, or has a stream or a meta-process. */
    static boolean mustKeepRunning(LocalProcess process) {
        return process.isPaused()
                || process.owesReplies()
                || process.awaitsTimer()
                || OpenStreams.existIn(process)
                || !MetaProcesses.of(process).isEmpty();
    }
}
