package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.support.Formatting;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A one-way message whose sender learns how it went. */
public final class TrackedMail extends SystemMessage {

    private final Ref target;
    private final Object message;
    private final CompletableFuture<@Nullable Void> outcome = new CompletableFuture<>();

    private TrackedMail(Ref target, Object message) {
        this.target = target;
        this.message = requireNonNull(message, "message");
    }

    public static CompletableFuture<@Nullable Void> send(ActorRef target, Object message) {
        Ref ref = Ref.of(target);
        if (ref instanceof RemoteRef) {
            // Only its mailbox answers. Outside every process, so that it is nobody's send.
            return CompletableFuture.completedFuture(message)
                    .thenComposeAsync(ref::sendConfirmed, ref.runtime()::execute)
                    .<@Nullable Void>thenApply(delivery -> {
                        delivery.orThrow();
                        return null;
                    });
        }
        TrackedMail mail = new TrackedMail(ref, message);
        MessageDelivery.deliver(ref, ref.laneFor(null), new Envelope(mail, null, ref.via()), null, null);
        return mail.outcome;
    }

    /** Past the capacity. A target that has ended is no dead letter: it has taken the sender with it. */
    static CompletableFuture<?> force(LocalProcess target, Object message, ActorRef sender, @Nullable Object context) {
        TrackedMail mail = new TrackedMail(target.self, message);
        if (target.self.offer(Lane.MAIN, Envelope.of(mail, sender, null, context), true, null) != Delivery.ACCEPTED) {
            mail.finish(null);
        }
        return mail.outcome;
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        try {
            Dispatch.message(receiver, envelope, message);
        } catch (Exception | Error e) {
            finish(e);
            throw e;
        }
        if (receiver.turn().unhandled) {
            lost(Failure.UNHANDLED);
        } else {
            finish(null);
        }
    }

    @Override
    void lost(Failure why) {
        finish(why.explain().apply("send " + Formatting.typeOf(message) + " to " + target + " failed: "));
    }

    /** Of a singleton on another node, that is all there is to learn. */
    @Override
    void handedOver() {
        finish(null);
    }

    private void finish(@Nullable Throwable failure) {
        target.runtime().execute(() -> {
            if (failure == null) {
                outcome.complete(null);
            } else {
                outcome.completeExceptionally(failure);
            }
        });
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
    boolean isWork() {
        return true;
    }
}
