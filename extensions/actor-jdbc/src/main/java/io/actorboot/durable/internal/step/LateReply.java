package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Reply;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.durable.NotStoredException;
import io.actorboot.spi.SendGate;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The reply of a handler that has returned a future. It waits for that handler's step. If another step completes the
 * future, it waits for that step too.
 *
 * @param caller who gets the reply
 * @param sender the process that has returned the future
 * @param released completes when the handler's step has been released
 * @param failAtOnce fails the call without waiting for any step
 */
record LateReply(
        Reply caller, ActorRef sender, CompletableFuture<Boolean> released, Consumer<RuntimeException> failAtOnce) {

    void complete(@Nullable Object value, @Nullable Throwable thrown) {
        Throwable failure =
                thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
        Consumer<@Nullable Object> answer = held -> {
            var unused = released.thenRun(() -> answer(held, failure));
        };
        DurableProcess completing = DurableProcess.current();
        if (completing == null || !completing.isHolding(SendGate.Kind.REPLY)) {
            answer.accept(value);
            return;
        }
        // A future completes only once, so no later step could answer in place of one that is undone.
        Runnable rollback = () -> failAtOnce.accept(new MaybeStoredException(
                "The step may have been stored, but the later step that has given its reply was not.", null));
        completing.hold(new SendGate.Effect(SendGate.Kind.REPLY, sender, value, answer, rollback));
    }

    private void answer(@Nullable Object value, @Nullable Throwable failure) {
        if (failure == null) {
            caller.send(value);
        } else if (failure instanceof NotStoredException) { // it is about another step than this caller's
            caller.fail(new MaybeStoredException(
                    "The step was stored, but its reply has failed. " + failure.getMessage(), failure));
        } else {
            caller.fail(failure);
        }
    }
}
