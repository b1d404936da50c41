package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.support.Failure;
import io.actorboot.spi.StoredMessage;

/** A {@link StoredMessage} on its way to a handler. */
public final class MessageCopy extends SystemMessage {

    private final StoredMessage stored;

    private MessageCopy(StoredMessage stored) {
        super(Kind.COPY, stored.payload());
        this.stored = stored;
    }

    public static void send(Ref target, StoredMessage stored) {
        ContextPropagation propagation = target.runtime().propagation;
        Object context =
                propagation == null || stored.context().isEmpty() ? null : propagation.restore(stored.context());
        Envelope envelope = Envelope.of(new MessageCopy(stored), null, target.namedAddress(), context);
        MessageDelivery.deliver(target, Lane.MAIN, envelope, null, null);
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        stored.deliver(receiver.context, () -> Dispatch.message(receiver, envelope, stored.payload()));
    }

    @Override
    protected void lost(Failure why) {
        stored.lost(why.text());
    }

    /** A test's rule has taken the message. */
    @Override
    public void handedOver() {
        stored.lost("a test has taken it.");
    }
}
