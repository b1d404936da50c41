package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.cluster.Group;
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
        Group group = route.group(request);
        ActorRef named = route.spec.targets().isEmpty() ? null : route.target(request);
        if (named != null && !route.timedOutHandshakes.admits(named.address())) {
            throw HttpRejection.busy();
        }
        WebClientConnection connection = WebClientConnection.of(route, overhead);
        GroupRelay member = group == null ? null : new GroupRelay(route, connection, group, named);
        Actor relay = member != null ? member : relayTo(route, named, topic);
        ActorRef target = relay == null ? requireNonNull(named) : route.withTimeout(route.node.spawn(() -> relay));
        open.add(connection);
        route.clients.incrementAndGet();
        var unused = connection.disconnected.thenAccept(open::remove).thenRun(route.clients::decrementAndGet);
        CompletableFuture<ActorRef> attached = target.callAsync(new Attach(connection, request));
        return (member == null ? attached : attached.thenCompose(accepted -> member.joined))
                .handle((accepted, failure) -> {
                    if (named != null) {
                        route.timedOutHandshakes.ended(named.address(), failure != null && isTimeOut(failure));
                    }
                    // "closing" is read after the connection was added to the set. Shutdown sets the flag first and
                    // then visits
                    // the set, so at least one side sees the other.
                    if (failure == null && !closing) {
                        connection.accepted();
                        return connection;
                    }
                    connection.abort(ExitStatus.SHUTDOWN);
                    if (relay != null) {
                        route.node.exit(target, ExitStatus.NORMAL);
                    }
                    if (failure == null || closing) {
                        return whileClosing(route);
                    }
                    throw new CompletionException(FailureResponses.unwrap(failure));
                });
    }

    /** Returns null if the target can own the connection itself. */
    private static @Nullable Actor relayTo(Route route, @Nullable ActorRef target, @Nullable Topic topic) {
        if (target == null) {
            return new TopicRelay(requireNonNull(topic));
        }
        return NodeSpi.of(route.node).mayLeaveNode(target) ? new TargetRelay(route, target) : null;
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
