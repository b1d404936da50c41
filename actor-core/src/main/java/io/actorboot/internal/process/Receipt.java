package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.timer.OutOfMemory;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells a sender what became of its message or reply. A receipt waits either until a mailbox has accepted the message,
 * or until a handler is done with it. The first outcome that is reported counts. Safe on any thread.
 */
public final class Receipt {

    final boolean waitsForHandler;

    /** The process that has asked for the receipt, and so may be blocked until it is known. */
    public final @Nullable LocalProcess requester;

    // Guarded by this.
    private @Nullable Outcome outcome;
    private Consumer<Outcome> listeners = any -> {};

    private Receipt(boolean waitsForHandler, @Nullable LocalProcess requester) {
        this.requester = requester;
        this.waitsForHandler = waitsForHandler;
    }

    /** Returns a receipt for the answer of a mailbox. If none comes in time, the delivery is unconfirmed. */
    public static Receipt ofAcceptance(NodeRuntime runtime, long timeoutNanos) {
        Receipt receipt = new Receipt(false, MessageDelivery.senderOn(Runner.current()));
        var timer = runtime.time.schedule(timeoutNanos, () -> receipt.report(DeliveryResult.of(Delivery.UNCONFIRMED)));
        receipt.whenKnown(any -> timer.cancel());
        return receipt;
    }

    /** Returns a receipt for the answer of a mailbox, for a sender on another node that keeps its own time-out. */
    public static Receipt ofAcceptance() {
        return new Receipt(false, null);
    }

    /** Returns a receipt that waits, without a time limit, until the message has been handled or lost. */
    public static Receipt ofHandling() {
        return new Receipt(true, null);
    }

    /** Reports the outcome of a message that has not reached a handler. */
    public void report(DeliveryResult result) {
        report(new Outcome(result, null, null));
    }

    void report(Outcome known) {
        Consumer<Outcome> toTell;
        synchronized (this) {
            toTell = outcome == null ? listeners : any -> {};
            outcome = requireNonNullElse(outcome, known);
        }
        toTell.accept(known);
    }

    /**
     * Gives the outcome to a listener, which must be quick. It runs on the thread that reports, perhaps under a lock.
     */
    public void whenKnown(Consumer<Outcome> listener) {
        Outcome known;
        synchronized (this) {
            known = outcome;
            listeners = listeners.andThen(listener);
        }
        if (known != null) {
            listener.accept(known);
        }
    }

    /**
     * Returns the outcome as a future, which is completed outside every process. A receipt of acceptance gives a
     * refusal as a value. A receipt of handling fails unless the handler has returned normally.
     *
     * @param prefix gives the start of the exception's message
     */
    public CompletableFuture<Delivery> toFuture(NodeRuntime runtime, Supplier<String> prefix) {
        CompletableFuture<Delivery> future = runtime.newFuture();
        whenKnown(known -> {
            while (true) {
                try {
                    runtime.execute(() -> complete(future, known, prefix));
                    return;
                } catch (OutOfMemoryError e) {
                    OutOfMemory.pause(); // the outcome is reported only once
                }
            }
        });
        return future;
    }

    private void complete(CompletableFuture<Delivery> future, Outcome known, Supplier<String> prefix) {
        Delivery delivery = known.result().delivery();
        Failure cause = known.result().cause();
        if (known.thrown() != null) {
            future.completeExceptionally(known.thrown());
        } else if (cause != null && (waitsForHandler || delivery == null)) {
            future.completeExceptionally(cause.toException(prefix.get()));
        } else {
            future.complete(requireNonNull(delivery));
        }
    }

    /** Blocks until the outcome is known. The delivery is unconfirmed if the thread is interrupted first. */
    DeliveryResult await(Ref target) {
        Wait wait = new Wait(target, Wait.Kind.EXIT);
        whenKnown(known -> wait.complete(known.result()));
        // A mailbox answers whatever its process is doing, so this wait is shown, but is never part of a cycle.
        wait.awaited = null;
        Deadlocks.beginWait(requester, wait);
        wait.await(target.runtime(), Nanos.FOREVER, () -> false);
        Deadlocks.endWait(requester);
        return wait.outcome() instanceof DeliveryResult result ? result : DeliveryResult.of(Delivery.UNCONFIRMED);
    }

    /**
     * What became of a message.
     *
     * @param result whether it was accepted, and if not, why
     * @param handledBy the process whose handler got it, if one did
     * @param thrown what that handler threw, if it did
     */
    public record Outcome(
            DeliveryResult result,
            @Nullable ActorRef handledBy,
            @Nullable Throwable thrown) {}
}
