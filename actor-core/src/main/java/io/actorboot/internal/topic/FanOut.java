package io.actorboot.internal.topic;

import io.actorboot.ActorRef;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.BatchSubmission;
import io.actorboot.internal.support.DeliveryResult;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives one message to many receivers, on the publisher's thread. It appends one envelope to each mailbox, and submits
 * the processes that it has woken to the scheduler in batches. A receiver that is a plain process is reached through
 * its mailbox directly. Any other receiver, such as a name, a pool or another node, is reached through its ref.
 *
 * @param context the publisher's context, such as its trace
 */
public record FanOut(
        Lane lane,
        Object message,
        @Nullable ActorRef from,
        @Nullable Object context) {

    private static final int LOOK_AHEAD = 32;

    /** Returns the refusals, which the caller must {@linkplain Refusal#report report} outside any lock. */
    public List<Refusal> offerTo(NodeRuntime runtime, List<? extends Receiver> receivers) {
        List<Refusal> refusals = new ArrayList<>(0);
        BatchSubmission woken = new BatchSubmission(runtime.scheduler, receivers.size());
        try {
            offerToAll(receivers, woken, refusals);
        } finally {
            woken.flush(); // even if memory has run out, because nothing else would schedule these processes
        }
        return refusals;
    }

    private void offerToAll(List<? extends Receiver> receivers, BatchSubmission woken, List<Refusal> refusals) {
        for (int i = 0; i < receivers.size(); i++) {
            if (i % LOOK_AHEAD == 0) {
                prefetch(receivers, i);
            }
            Receiver receiver = receivers.get(i);
            LocalProcess direct = receiver.direct;
            Mailbox mailbox = receiver.mailbox;
            Envelope envelope =
                    Envelope.of(message, from, direct != null ? null : receiver.ref.namedAddress(), context);
            if (direct != null && mailbox != null && mailbox.offer(lane, envelope) == DeliveryResult.ACCEPTED) {
                if (mailbox.wake()) {
                    woken.add(direct);
                }
            } else {
                offer(receiver.ref, lane, envelope, false, refusals);
            }
        }
    }

    /**
     * Reads the next mailboxes into the cache. An append is atomic, so its cache misses come one after another, but the
     * cache misses of plain reads overlap.
     */
    private void prefetch(List<? extends Receiver> receivers, int first) {
        int end = Math.min(first + LOOK_AHEAD, receivers.size());
        for (int i = first; i < end; i++) {
            Receiver receiver = receivers.get(i);
            if (receiver.mailbox != null) {
                receiver.mailbox.prefetch(lane);
            }
        }
    }

    /** A receiver that has ended misses the message without a dead letter. */
    static void offer(Ref target, Lane lane, Envelope envelope, boolean forced, List<Refusal> refusals) {
        DeliveryResult result = target.offer(lane, envelope, forced, null);
        if (!result.isAccepted() && result != DeliveryResult.CLOSED) {
            refusals.add(new Refusal(target, lane, envelope, result));
        }
    }

    /** The copy of a message that a receiver has refused. */
    public record Refusal(Ref target, Lane lane, Envelope envelope, DeliveryResult result) {

        public void report(@Nullable LocalProcess sender) {
            Undeliverable.refused(target, lane, envelope, result, sender);
        }
    }

    /** One target of a fan-out. */
    public static class Receiver {

        final Ref ref;

        /** Set if messages can go straight into this process's mailbox. */
        private final @Nullable LocalProcess direct;

        /** That mailbox, kept here because the process object is on a cache line that its runner writes to. */
        private final @Nullable Mailbox mailbox;

        /** The process is null unless the ref always leads to it. */
        public Receiver(Ref ref, @Nullable LocalProcess process) {
            this.ref = ref;
            this.direct = process != null && !process.kind().routes() ? process : null;
            this.mailbox = direct == null ? null : direct.mailbox;
        }
    }
}
