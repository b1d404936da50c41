package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import java.util.function.BooleanSupplier;

/**
 * Ends a process once it has handled the messages that were queued before this request, and has given every reply that
 * it deferred. The request travels through the mailbox, because only between two callbacks is a process known to be
 * idle. If replies are still owed then, the request waits outside the mailbox, and the last reply queues it again.
 */
final class StopRequest extends SystemMessage {

    private final Lane lane;
    private final ExitStatus status;
    private final BooleanSupplier stillWanted;

    StopRequest(Lane lane, ExitStatus status, BooleanSupplier stillWanted) {
        super(Kind.NOTICE, null);
        this.lane = lane;
        this.status = status;
        this.stillWanted = stillWanted;
    }

    /**
     * Queues the waiting request, if there is one and no reply is owed. Two threads may both queue it, which is
     * harmless.
     */
    static void queueIfNothingIsOwed(LocalProcess process) {
        LazyProcessState state = process.lazyState();
        StopRequest waiting = state.waitingStop;
        if (waiting != null && !process.owesReplies()) {
            state.waitingStop = null;
            MessageDelivery.force(process, waiting.lane, waiting, null);
        }
    }

    @Override
    protected void deliver(LocalProcess process, Envelope envelope) {
        if (!stillWanted.getAsBoolean()) {
            return;
        }
        if (process.owesReplies()) {
            process.lazyState().waitingStop = this;
            queueIfNothingIsOwed(process); // the last reply may have been given just before the request was stored
        } else {
            process.end(status);
        }
    }
}
