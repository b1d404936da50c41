package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.spi.Attach;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.web.WebRoute;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/**
 * Opens WebSocket and SSE connections. When the application stops, this class closes them before the web server's
 * graceful shutdown begins, which would otherwise wait for them.
 */
public final class WebConnectionRegistry implements SmartLifecycle {

    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(1);

    private final Set<WebClientConnection> open = ConcurrentHashMap.newKeySet();
    private volatile boolean closing;
    private volatile boolean isRunning;

    /**
     * The future completes when the target has accepted the client. Its result is null for an SSE client that comes
     * while the application stops. That client must get an empty stream, because a browser tries again after the end of
     * a stream, but never after an error.
     *
     * @param serverOverhead the memory that the idle connection takes, apart from its request's headers
     */
    public CompletableFuture<@Nullable WebClientConnection> open(
            Route route, RequestSnapshot request, int serverOverhead) {
        if (closing) {
            return CompletableFuture.completedFuture(whileClosing(route));
        }
        long overhead = serverOverhead + request.size();
        if (!route.memory.admitsConnection(route.name, overhead) || !route.memory.admits(route.name)) {
            throw HttpRejection.busy();
        }
        Topic topic =
                route.spec.topic().map(name -> topicOf(route, name, request)).orElse(null);
        ActorRef named = topic == null ? route.target(request) : null;
        if (named != null && !route.timedOutHandshakes.admits(named.address())) {
            throw HttpRejection.busy();
        }
        boolean hasRelay = named == null || NodeSpi.of(route.node).mayLeaveNode(named);
        ActorRef target = named == null
                ? route.withTimeout(route.node.spawn(() -> new TopicRelay(requireNonNull(topic))))
                : hasRelay ? route.withTimeout(route.node.spawn(() -> new TargetRelay(route, named))) : named;
        WebClientConnection connection = WebClientConnection.of(route, overhead);
        open.add(connection);
        route.clients.incrementAndGet();
        var unused = connection.disconnected.thenAccept(open::remove).thenRun(route.clients::decrementAndGet);
        return target.callAsync(new Attach(connection, request)).handle((accepted, failure) -> {
            if (named != null) {
                route.timedOutHandshakes.ended(named.address(), failure != null && isTimeOut(failure));
            }
            // "closing" is read after the connection was added to the set. Shutdown sets the flag first and then visits
            // the set, so at least one side sees the other.
            if (failure == null && !closing) {
                connection.accepted();
                return connection;
            }
            connection.abort(ExitStatus.SHUTDOWN);
            if (hasRelay) {
                route.node.exit(target, ExitStatus.NORMAL);
            }
            if (failure == null || closing) {
                return whileClosing(route);
            }
            throw new CompletionException(failure);
        });
    }

    /** A relay reports the time-out of its own call as a rejection. */
    private static boolean isTimeOut(Throwable failure) {
        Throwable cause = FailureResponses.unwrap(failure);
        return cause instanceof CallTimeoutException
                || (cause instanceof HttpRejection relayed && relayed.status == 504);
    }

    private static @Nullable WebClientConnection whileClosing(Route route) {
        if (route.spec.type() != WebRoute.Type.SSE) {
            throw new HttpRejection(503, "The service is shutting down.");
        }
        return null;
    }

    private static Topic topicOf(Route route, String template, RequestSnapshot request) {
        try {
            return route.topic(Route.expandVariables(template, request));
        } catch (IllegalArgumentException e) {
            throw new HttpRejection(400, "The path names no topic.");
        }
    }

    @Override
    public void start() {
        closing = false;
        isRunning = true;
    }

    @Override
    public boolean isRunning() {
        return isRunning;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    /** The graceful shutdown is 1,024 below the default phase, and a higher phase stops earlier. */
    @Override
    public int getPhase() {
        return DEFAULT_PHASE - 512;
    }

    @Override
    public void stop() {
        isRunning = false;
        closing = true;
        open.forEach(WebClientConnection::shutDown);
        CompletableFuture.allOf(
                        open.stream().map(connection -> connection.disconnected).toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> true)
                .completeOnTimeout(false, SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        open.forEach(connection -> connection.abort(ExitStatus.SHUTDOWN));
    }
}
