package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Reply;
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
 */
record LateReply(Reply caller, ActorRef sender, CompletableFuture<Boolean> released) {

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
        Runnable rollback =
                () -> caller.fail(new NotStoredException("The step that has given the reply was not stored.", null));
        completing.hold(new SendGate.Effect(SendGate.Kind.REPLY, sender, value, answer, rollback));
    }

    private void answer(@Nullable Object value, @Nullable Throwable failure) {
        if (failure == null) {
            caller.send(value);
        } else {
            caller.fail(failure);
        }
    }
}
