package io.actorboot.internal.context;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.DeadLetter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.SystemMessage;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stage's outcome, which becomes a message in its process's own turn. Like a reply, it passes a full mailbox. */
final class PipedResult extends SystemMessage {

    private final Supplier<Object> toMessage;

    /** What a dead letter shows: the outcome, until there is a message. */
    private volatile @Nullable Object shown;

    private PipedResult(@Nullable Object outcome, Supplier<Object> toMessage) {
        super(Kind.DIRECT, null);
        this.shown = outcome;
        this.toMessage = toMessage;
    }

    static <T extends @Nullable Object> void pipe(
            LocalProcess process,
            CompletionStage<T> stage,
            BiFunction<? super @Nullable T, @Nullable Throwable, Object> toMessage) {
        requireNonNull(toMessage, "toMessage");
        var unused = stage.whenComplete((value, thrown) -> {
            Throwable failure =
                    thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
            Object outcome = failure == null ? value : failure;
            PipedResult result = new PipedResult(outcome, () -> toMessage.apply(value, failure));
            if (!MessageDelivery.force(process, Lane.MAIN, result, process.self)) {
                process.runtime.deadLetters.record(
                        outcome, process.self, process.self.address(), DeadLetter.Reason.NO_SUCH_ACTOR);
            }
        });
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
