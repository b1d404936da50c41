package io.actorboot.internal.sharding;

import static io.actorboot.internal.sharding.HandoffAdmission.originOf;
import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.remote.RemoteRef;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.sharding.ShardQueue.Waiting;
import io.actorboot.internal.support.DeliveryResult;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where a shard's messages go. */
sealed interface ShardRoute {
    boolean isOpen();

    /**
     * The route to this node's keys. The check of the claim reads the clock for each message, so a node that was frozen
     * serves nothing before it has noticed that its lease has ended.
     */
    record Local(BooleanSupplier claimHolds) implements ShardRoute {
        @Override
        public boolean isOpen() {
            return claimHolds.getAsBoolean();
        }
    }

    /** The route of a new owner that waits for the backlog. Only forced messages, such as the backlog's, get past. */
    record BacklogOnly(BooleanSupplier claimHolds) implements ShardRoute {
        @Override
        public boolean isOpen() {
            return false;
        }
    }

    /** The route to another node. It is open only on the session over which that node has confirmed the shard. */
    record Remote(
            ShardTable table, RemoteRef owner, @Nullable Session confirmed, Runnable onWaiting) implements ShardRoute {
        static Remote to(String node, ShardTable table, Runnable onWaiting) {
            RemoteRef owner = new RemoteRef(table.router.owner.runtime, new Address.Name(node, table.name.name()));
            return new Remote(table, owner, null, onWaiting);
        }

        Remote confirmedNow() {
            return new Remote(table, owner, owner.session(), onWaiting);
        }

        @Override
        public boolean isOpen() {
            return confirmed != null && !confirmed.isLost();
        }

        RemoteRef refTo(Address key) {
            return table.router.singletonKey == null ? owner.keyOnSession(((Address.Key) key).key()) : owner;
        }

        DeliveryResult admit(Lane lane, Envelope envelope) {
            return refTo(requireNonNull(envelope.addressedTo())).admit(lane, envelope, originOf(envelope), null);
        }

        DeliveryResult send(Waiting waiting) {
            Envelope envelope = waiting.envelope;
            return refTo(requireNonNull(envelope.addressedTo()))
                    .offerAs(waiting.lane, envelope, originOf(envelope), waiting.isHeld);
        }

        /** Like {@link #send}, but returns null if the connection is busy or lost, and the message should wait. */
        @Nullable
        DeliveryResult sendUnlessBusy(Waiting waiting) {
            // The messages for other shards and actors need room on the connection too.
            if (requireNonNull(confirmed).isHalfFull()) {
                return null;
            }
            DeliveryResult result = send(waiting);
            Delivery delivery = result.delivery();
            return delivery == Delivery.MAILBOX_FULL || delivery == Delivery.NO_CONNECTION ? null : result;
        }

        String whyUnreached() {
            String node = owner.address.node();
            Optional<String> reason =
                    SessionTable.of(owner.runtime()).lastFailure(node).map(text -> " (" + text + ")");
            return "Its owner " + node + " cannot be reached" + reason.orElse("")
                    + ". If it has crashed, another node takes over when its lease ends.";
        }
    }
}
