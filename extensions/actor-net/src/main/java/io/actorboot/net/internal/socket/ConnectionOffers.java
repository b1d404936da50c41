package io.actorboot.net.internal.socket;

import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.spi.Attach;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Offers a listener's connections to one target. This class is thread-safe.
 *
 * <p>An offer that has timed out stays in the mailbox of a blocked target, and keeps its closed connection in memory.
 * So after many consecutive time-outs, the target gets one offer at a time until it answers again.
 */
final class ConnectionOffers {

    private static final int MAX_TIMED_OUT = 256;

    private final ActorRef target;

    // Guarded by this.
    private int unanswered;
    private int timedOut;

    ConnectionOffers(ActorRef target) {
        this.target = target;
    }

    /** The future fails if the target does not accept the connection. */
    CompletableFuture<ActorRef> offer(TcpConnection connection) {
        Attach attach = new Attach(connection, connection.info());
        synchronized (this) {
            if (timedOut >= MAX_TIMED_OUT && unanswered > 0) {
                return CompletableFuture.failedFuture(new ActorException(
                        "its target " + target + " has not answered the last " + timedOut + " connections"));
            }
            unanswered++;
        }
        return CompletableFuture.completedFuture(attach)
                .thenCompose(request -> target.callAsync(request))
                .whenComplete((accepted, failure) -> onAnswer(failure));
    }

    private synchronized void onAnswer(@Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        unanswered--;
        timedOut = cause instanceof CallTimeoutException ? timedOut + 1 : 0;
    }
}
