package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import java.util.concurrent.CompletableFuture;

/** A message for another node whose sender wants the answer of the mailbox there. It never enters one here. */
final class ConfirmedMail extends SystemMessage {

    final Receipt receipt;

    private final Object message;

    ConfirmedMail(Ref target, Object message) {
        this.receipt = new Receipt(target.runtime(), target.timeoutNanos());
        this.message = message;
    }

    static CompletableFuture<Delivery> send(Ref target, Object message) {
        ConfirmedMail mail = new ConfirmedMail(target, requireNonNull(message, "message"));
        MessageDelivery.send(target, mail);
        return mail.receipt.future;
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) {
        throw new IllegalStateException("a confirmed send is only for another node");
    }

    @Override
    Object payload() {
        return message;
    }

    @Override
    boolean matters() {
        return true;
    }

    @Override
    void lost(Failure why) {
        receipt.refuse(why);
    }
}
