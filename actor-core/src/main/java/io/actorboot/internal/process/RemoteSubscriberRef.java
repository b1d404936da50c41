package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Event;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Packet;
import org.jspecify.annotations.Nullable;

/** Stands among a topic's subscribers for all those of another node. No user ever holds one. */
final class RemoteSubscriberRef extends Ref {

    private final Session session;
    private final long id;
    private final LocalProcess owner;

    RemoteSubscriberRef(Session session, long id, LocalProcess owner) {
        this.session = session;
        this.id = id;
        this.owner = owner;
    }

    /** It makes its own dead letters: a publisher is not to fail for who has subscribed. */
    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Event event = ((EventMessage) requireNonNull(envelope.message())).payload();
        Packet packet = new Packet.Published(
                id, envelope.sender(), event.sequence(), event.publishedAt(), event.isReplayed(), event.payload());
        try {
            Delivery delivery = session.send(packet, owner.id(), RemoteSendSettings.compressionOf(owner));
            if (!delivery.isAccepted()) {
                bury(envelope, OutboundDispatcher.reasonOf(delivery), session.whyRefused(delivery));
            }
        } catch (BadMessageException e) {
            bury(envelope, DeadLetter.Reason.BAD_MESSAGE, Failure.badMessage(String.valueOf(e.getMessage())));
        }
        return Delivery.ACCEPTED;
    }

    /** Later, since the topic's lock is held. What a listener has published must not come back to it, though. */
    private void bury(Envelope envelope, DeadLetter.Reason reason, Failure why) {
        Runnable burial = () -> Undeliverable.bury(runtime(), envelope, address(), reason, why);
        if (runtime().deadLetters.isInListener()) {
            burial.run();
        } else {
            runtime().execute(burial);
        }
    }

    @Override
    NodeRuntime runtime() {
        return session.runtime;
    }

    @Override
    @Nullable
    LocalProcess process() {
        return null;
    }

    @Override
    public Address address() {
        return RemoteRef.ofNode(session.runtime, session.name()).address();
    }
}
