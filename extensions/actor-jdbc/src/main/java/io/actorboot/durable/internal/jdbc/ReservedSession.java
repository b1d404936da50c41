package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import io.actorboot.durable.internal.store.StoreSession;
import java.sql.SQLTransientConnectionException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/**
 * The session that is kept for the first worker. One thread at a time uses it.
 *
 * <p>A pool may block for a long time, so connections are borrowed on another thread. If none has come after two
 * seconds, the database counts as not available until one does. A connection is replaced after a while, so that the
 * pool can retire it, but it is given back only when its successor has come.
 */
final class ReservedSession {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long LIFETIME_NANOS = TimeUnit.SECONDS.toNanos(20);

    private final Connections connections;
    private @Nullable JdbcSession current;
    private @Nullable CompletableFuture<Sql> next;
    private long connectedAt;
    private long askedAt;
    private @Nullable String outage;
    private volatile boolean closed;

    ReservedSession(Connections connections) {
        this.connections = connections;
        use(connections.borrow());
    }

    synchronized StoreSession get() {
        if (current != null && current.isBroken()) {
            connections.giveBack(current.sql, current.isBroken());
            current = null;
        }
        if (next == null && !closed && (current == null || System.nanoTime() - connectedAt > LIFETIME_NANOS)) {
            askedAt = outage == null ? System.nanoTime() : askedAt;
            next = CompletableFuture.supplyAsync(
                    connections::borrow,
                    task -> Thread.ofVirtual().name("actor-jdbc-connect").start(task));
        }
        if (next != null && (current == null || next.isDone())) {
            takeNext(next);
        }
        if (current == null) {
            String reason = requireNonNullElse(outage, "the application has closed");
            throw new DatabaseUnavailableException(
                    "The database is not available: " + reason, new SQLTransientConnectionException(reason));
        }
        return current;
    }

    private void takeNext(CompletableFuture<Sql> borrowing) {
        try {
            // During an outage, a short wait still finds a database that has come back, and limits the rate of
            // attempts.
            use(borrowing.get(
                    Math.max(askedAt + PATIENCE_NANOS - System.nanoTime(), PATIENCE_NANOS / 40), TimeUnit.NANOSECONDS));
            next = null;
        } catch (ExecutionException e) {
            next = null;
            connectedAt = System.nanoTime();
            report(String.valueOf(NestedExceptionUtils.getMostSpecificCause(e).getMessage()));
        } catch (TimeoutException e) {
            report(requireNonNullElse(outage, "no connection has come within 2 s"));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void use(Sql sql) {
        if (current != null) {
            connections.giveBack(current.sql, current.isBroken());
        }
        if (outage != null) {
            LOG.info("The database is available again, and durable actors resume");
        }
        current = new JdbcSession(sql, kept -> {});
        connectedAt = System.nanoTime();
        outage = null;
    }

    private void report(String reason) {
        if (current == null && outage == null) {
            LOG.error("Durable actors fail their calls until the database is available again: {}", reason);
        }
        outage = current == null ? reason : null;
    }

    synchronized void close() {
        closed = true;
        if (current != null) {
            connections.giveBack(current.sql, current.isBroken());
        }
        if (next != null) {
            var unused = next.thenAccept(sql -> connections.giveBack(sql, false));
        }
        current = null;
        next = null;
    }
}
