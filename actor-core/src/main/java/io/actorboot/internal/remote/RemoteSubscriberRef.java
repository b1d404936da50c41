package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.Event;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.AddressRef;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.spi.transport.Packet;
import org.jspecify.annotations.Nullable;

/** Stands among a topic's subscribers for all those of another node. No user ever holds one. */
final class RemoteSubscriberRef extends AddressRef {

    private final Session session;
    private final long id;
    private final LocalProcess owner;

    RemoteSubscriberRef(Session session, long id, LocalProcess owner) {
        super(session.runtime, session.nodeRef().address);
        this.session = session;
        this.id = id;
        this.owner = owner;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Event event = ((EventMessage) requireNonNull(envelope.message())).payload();
        Packet packet = new Packet.Published(
                id, envelope.sender(), event.sequence(), event.publishedAt(), event.isReplayed(), event.payload());
        return session.trySend(packet, owner.id(), RemoteSendSettings.compressionOf(owner));
    }
}
