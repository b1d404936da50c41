package io.actorboot.internal.process;

import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.internal.support.Nanos;
import java.util.concurrent.CompletableFuture;

/** The wait for whether a message or a reply has arrived. The first outcome counts, and there always is one. */
final class Receipt {

    /** Completed outside every process. */
    final CompletableFuture<Delivery> future;

    /** The delivery or the failure, completed by whoever knows it. */
    final CompletableFuture<Object> outcome = new CompletableFuture<>();

    Receipt(NodeRuntime runtime, long timeoutNanos) {
        CompletableFuture<Delivery> told = runtime.newFuture();
        CompletableFuture<Object> known = outcome;
        Cancellable timer = runtime.time.schedule(timeoutNanos, () -> known.complete(Delivery.UNCONFIRMED));
        var unused = known.thenAccept(result -> {
            timer.cancel();
            runtime.execute(() -> {
                if (result instanceof Failure failure) {
                    told.completeExceptionally(failure.explain().apply("send failed: "));
                } else {
                    told.complete((Delivery) result);
                }
            });
        });
        this.future = told;
    }

    void give(Delivery delivery) {
        outcome.complete(delivery);
    }

    void refuse(Failure why) {
        outcome.complete(
                switch (why.reason()) {
                    case MAILBOX_FULL -> Delivery.MAILBOX_FULL;
                    case NO_CONNECTION -> Delivery.NO_CONNECTION;
                    case NO_SUCH_ACTOR -> why == Failure.NODE_CLOSING ? Delivery.NODE_CLOSING : Delivery.NO_SUCH_ACTOR;
                    default -> why;
                });
    }

    /** Blocks a process until the outcome. A failure is explained from the start of a sentence. */
    Delivery await(Ref target, String failed) {
        Wait wait = new Wait(target, Wait.Kind.EXIT);
        var unused = outcome.thenAccept(wait::complete);
        wait.await(target.runtime(), Nanos.FOREVER, () -> false);
        Object result = outcome.getNow(Delivery.UNCONFIRMED);
        if (result instanceof Failure failure) {
            throw failure.explain().apply(failed);
        }
        return (Delivery) result;
    }
}
