package io.actorboot.internal.sharding;

import io.actorboot.ActorRef;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.PidRef;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.remote.IncomingCall;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides which calls may enter a shard that is being handed off.
 *
 * <p>During a handoff, new messages for the shard are held, and each of its processes must handle the messages that it
 * already has before the shard can move. A handler may make a blocking call to a key in another shard that is moving
 * too. If that call were held, two shards that call each other would wait for each other until their calls timed out.
 *
 * <p>So a call is admitted if a process of a moving shard waits for it, directly or through a chain of calls. The
 * messages that the same sender sent earlier are admitted with the call, which keeps that sender's order. Other calls
 * stay held, so that a steady caller cannot keep a shard from moving.
 *
 * <p>A handler may also block until a held message is confirmed. Such a message need not be admitted. It is confirmed
 * while it is held, because the next owner takes a held message even if the key's mailbox is full.
 */
final class HandoffAdmission {

    private HandoffAdmission() {}

    static @Nullable LocalProcess originOf(Envelope envelope) {
        return envelope.sender() instanceof PidRef pid ? pid.process() : null;
    }

    /**
     * Returns whether a new message enters the shard without being held. A call from a process on another node always
     * does, because that node sends such a call only when it has been asked to, or when it is late.
     */
    static boolean entersAtOnce(Envelope envelope) {
        return envelope.message() instanceof IncomingCall ? envelope.sender() != null : holdsUpHandoff(envelope);
    }

    private static boolean holdsUpHandoff(@Nullable Envelope call) {
        return call != null && PendingCall.isCausedBy(call, HandoffAdmission::isMoving);
    }

    private static boolean isMoving(LocalProcess process) {
        return !process.isDead()
                && process.slot instanceof KeySlot slot
                && slot.placement() instanceof ShardTable table
                && table.of(slot.address()).isBeingHandedOff();
    }

    /** Returns whether a process of a moving shard may be waiting for the receipt of a held message. */
    static boolean isWanted(Receipt receipt, Wanted wanted) {
        LocalProcess requester = receipt.requester;
        return switch (wanted) {
            case NO_CALLS -> false;
            case CALLS_OF_MOVING_KEYS ->
                requester != null && (isMoving(requester) || holdsUpHandoff(requester.currentEnvelope()));
            case CALLS_OF_PROCESSES -> true;
        };
    }

    /**
     * Returns the wanted calls of a queue, and the messages that their senders sent before them. The set compares by
     * identity.
     */
    static Set<Envelope> select(List<Envelope> queue, Wanted wanted) {
        Set<Envelope> chosen = Collections.newSetFromMap(new IdentityHashMap<>());
        Set<ActorRef> callers = new HashSet<>();
        for (Envelope envelope : queue.reversed()) {
            ActorRef sender = envelope.sender();
            if (sender != null && (callers.contains(sender) || isWanted(envelope, wanted))) {
                callers.add(sender);
                chosen.add(envelope);
            }
        }
        return chosen;
    }

    private static boolean isWanted(Envelope envelope, Wanted wanted) {
        return switch (wanted) {
            case NO_CALLS -> false;
            case CALLS_OF_MOVING_KEYS -> holdsUpHandoff(envelope);
            case CALLS_OF_PROCESSES -> envelope.message() instanceof PendingCall;
        };
    }
}
