package io.actorboot.internal.context;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.SystemMessage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a stage, which becomes a message in the receiver's own turn. Like a reply, it is delivered even when
 * the mailbox is full.
 */
final class PipedResult extends SystemMessage {

    private final Supplier<Object> toMessage;

    /** What a dead letter shows: the stage's outcome at first, and the message once that has been made. */
    private volatile @Nullable Object shown;

    private PipedResult(@Nullable Object outcome, Supplier<Object> toMessage) {
        super(Kind.DIRECT, null);
        this.shown = outcome;
        this.toMessage = toMessage;
    }

    /** The outcome is the stage's value or its failure. */
    static void send(LocalProcess process, @Nullable Object outcome, Supplier<Object> toMessage) {
        ActorRef self = process.self;
        if (!MessageDelivery.force(process, Lane.MAIN, new PipedResult(outcome, toMessage), self)) {
            process.runtime.deadLetters.record(outcome, self, self.address(), DeadLetter.Reason.NO_SUCH_ACTOR);
        }
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        Object message = requireNonNull(toMessage.get(), "the function given to pipeToSelf returned null");
        shown = message;
        Dispatch.message(receiver, envelope, message);
    }

    @Override
    public @Nullable Object payload() {
        return shown;
    }

    @Override
    protected boolean reachesActor(LocalProcess receiver) {
        return true;
    }
}
