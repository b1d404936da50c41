package io.actorboot.internal.sharding;

import io.actorboot.ActorRef;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.PidRef;
import io.actorboot.internal.remote.IncomingCall;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which calls may enter a shard that is being evicted. A process must finish its mail before its shard can go, so if
 * all calls were held, shards that call each other would wait for each other.
 */
final class HandoffAdmission {

    private static final int LONGEST_CHAIN = 16;

    private HandoffAdmission() {}

    static @Nullable LocalProcess originOf(Envelope envelope) {
        return envelope.sender() instanceof PidRef pid ? pid.process() : null;
    }

    /** Another node sends a process's call to such a shard only when it has been asked to, or is late. */
    static boolean entersAtOnce(Envelope envelope) {
        return envelope.message() instanceof IncomingCall ? envelope.sender() != null : holdsUpAnEviction(envelope);
    }

    /** Follows who is calling on whose behalf, as far as this node can see. */
    private static boolean holdsUpAnEviction(Envelope call) {
        Envelope link = call;
        for (int i = 0; i < LONGEST_CHAIN && link != null && link.message() instanceof PendingCall; i++) {
            LocalProcess caller = originOf(link);
            if (caller != null
                    && caller.slot instanceof KeySlot slot
                    && slot.placement() instanceof ShardTable table
                    && table.of(slot.address()).isBeingHandedOff()) {
                return true;
            }
            link = caller == null ? null : caller.currentEnvelope();
        }
        return false;
    }

    /** The wanted calls of a queue, and what their senders have sent before them. They compare by identity. */
    static Set<Envelope> among(List<Envelope> queue, Wanted wanted) {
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
            case CALLS_OF_MOVING_KEYS -> holdsUpAnEviction(envelope);
            case CALLS_OF_PROCESSES -> envelope.message() instanceof PendingCall && originOf(envelope) != null;
        };
    }
}
