package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.spi.Attach;
import io.actorboot.spi.NodeSpi;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;

/** Opens connections, and closes them when the application does: before the web server would wait for them. */
public final class Connections implements ApplicationListener<ContextClosedEvent> {

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

    private final ApplicationContext context;
    private final Set<Connection> open = ConcurrentHashMap.newKeySet();
    private volatile boolean closing;

    public Connections(ApplicationContext context) {
        this.context = context;
    }

    /** The future completes when the target has accepted the client. */
    public CompletableFuture<Connection> open(Route route, RequestFacts request) {
        Connection connection = new Connection(route);
        Topic topic =
                route.spec.topic().map(name -> topicOf(route, name, request)).orElse(null);
        ActorRef named = topic == null ? route.target(request) : null;
        boolean hasRelay = named == null || NodeSpi.of(route.node).mayLeave(named);
        ActorRef target = named == null
                ? route.withTimeout(route.node.spawn(() -> new TopicRelay(requireNonNull(topic))))
                : hasRelay ? route.withTimeout(route.node.spawn(() -> new TargetRelay(route, named))) : named;
        open.add(connection);
        route.clients.incrementAndGet();
        var unused = connection.gone.thenAccept(open::remove).thenRun(route.clients::decrementAndGet);
        return target.callAsync(new Attach(connection, request)).handle((accepted, failure) -> {
            // Read after the add. A closing sets this and then visits the set.
            if (failure == null && !closing) {
                connection.accepted();
                return connection;
            }
            connection.lost(ExitStatus.SHUTDOWN);
            if (hasRelay) {
                route.node.exit(target, ExitStatus.NORMAL);
            }
            throw new CompletionException(
                    requireNonNullElseGet(failure, () -> new Refusal(503, "The service is shutting down.")));
        });
    }

    private static Topic topicOf(Route route, String template, RequestFacts request) {
        try {
            return route.topic(Route.fill(template, request));
        } catch (IllegalArgumentException e) {
            throw new Refusal(400, "The path names no topic.");
        }
    }

    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        if (!event.getApplicationContext().equals(context)) {
            return;
        }
        closing = true;
        open.forEach(Connection::shutDown);
        CompletableFuture.allOf(open.stream().map(connection -> connection.gone).toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> true)
                .completeOnTimeout(false, LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        open.forEach(connection -> connection.lost(ExitStatus.SHUTDOWN));
    }
}
