package io.actorboot.durable.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.durable.internal.cluster.ClusterTables.LeaseRow;
import io.actorboot.durable.internal.cluster.ClusterTables.Poll;
import io.actorboot.spi.cluster.Store;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link Store} on PostgreSQL.
 *
 * <p>It has two connections. One only renews this node's lease, so a renewal never waits behind anything else. The
 * other writes, polls for changes, and ends the leases of nodes that have stopped renewing. It polls instead of using
 * {@code LISTEN}, which does not work behind a pooler. One change usually leads to the next, as when a shard moves, so
 * it polls faster for a moment after each change.
 */
final class PostgresStore implements Store {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(8);
    private static final Duration TICK = Duration.ofMillis(50);
    private static final int TICKS_PER_POLL_AT_REST = 6;
    private static final int FAST_POLLS = 20;
    private static final int LOCK_ATTEMPTS = 6;

    /** In a larger cluster, a node reads the leases only at every third poll. Many nodes then share the observing. */
    private static final int FEW_LEASES = 10;

    private final ClusterTables tables;
    private final String node;
    private final Duration timeToLive;
    private final ConnectionWorker renewals;
    private final ConnectionWorker keys;

    // Only the thread of the worker for keys uses these fields.
    private final LeaseObserver leases;
    private @Nullable KeyWatch watch;
    private int ticksUntilPoll;
    private int fastPollsLeft;
    private long polls;
    private boolean isFailing;

    private volatile @Nullable Outage pollOutage;
    private volatile boolean closed;

    PostgresStore(ConnectionSource source, String cluster, String node, Duration timeToLive, LongSupplier clock) {
        this.tables = new ClusterTables(cluster);
        this.node = node;
        this.timeToLive = timeToLive;
        this.leases = new LeaseObserver(clock);
        // The time-outs are short enough to connect again before the lease ends.
        Duration renewalTimeout = Duration.ofMillis(Math.clamp(timeToLive.toMillis() / 5, 750, 5_000));
        this.renewals =
                new ConnectionWorker("actor-cluster-lease-" + node, source, Duration.ofSeconds(1), renewalTimeout);
        this.keys = new ConnectionWorker(
                "actor-cluster-keys-" + node, source, ConnectionSource.CONNECT_TIMEOUT, Duration.ofSeconds(3));
    }

    @Override
    public void watch(List<String> prefixes, Consumer<List<Change>> listener) {
        try {
            keys.submit(REQUEST_TIMEOUT, connection -> {
                        watch = new KeyWatch(tables, prefixes, listener);
                        return poll(connection);
                    })
                    .join();
        } catch (CompletionException e) {
            Throwable cause = requireNonNull(e.getCause());
            throw new ActorException("the database cannot be used: " + cause.getMessage(), cause.getCause());
        }
        keys.repeat(TICK, this::tick);
    }

    private void tick() {
        if (--ticksUntilPoll > 0) {
            return;
        }
        try {
            pollAndReport();
        } catch (RuntimeException | Error unloggable) {
            // For example, memory has run out. An error that left this method would end the polling for good.
        }
    }

    private void pollAndReport() {
        ticksUntilPoll = fastPollsLeft > 0 ? 1 : TICKS_PER_POLL_AT_REST;
        fastPollsLeft = Math.max(0, fastPollsLeft - 1);
        try {
            keys.run(this::pollAndExpire);
            pollOutage = null;
            if (isFailing) {
                isFailing = false;
                LOG.info("{} can follow its cluster in the database again", node);
            }
        } catch (SQLException | RuntimeException e) {
            fastPollsLeft = 0;
            Outage before = pollOutage;
            // A lock stops all nodes alike, and must cost none of them its lease.
            pollOutage = ConnectionWorker.isLockTimeout(e)
                    ? null
                    : new Outage(before == null ? System.nanoTime() : before.since(), ConnectionWorker.describe(e));
            if (!isFailing && !closed) {
                isFailing = true;
                LOG.warn("{} cannot follow its cluster in the database: {}", node, ConnectionWorker.describe(e));
            }
        }
    }

    private boolean pollAndExpire(Connection connection) throws SQLException {
        poll(connection);
        for (LeaseRow lease : leases.overdue()) {
            if (tables.expire(connection, lease)) {
                pollSoon();
            }
        }
        return true;
    }

    private boolean poll(Connection connection) throws SQLException {
        boolean withLeases = leases.size() <= FEW_LEASES || polls++ % 3 == 0;
        Poll found = tables.poll(connection, withLeases);
        if (withLeases) {
            leases.observe(found.leases());
        }
        if (watch != null && watch.update(connection, found)) {
            pollSoon();
        }
        return true;
    }

    private void pollSoon() {
        ticksUntilPoll = 1;
        fastPollsLeft = FAST_POLLS;
    }

    @Override
    public Optional<CompletableFuture<?>> catchUp() {
        return Optional.of(keys.submit(REQUEST_TIMEOUT, this::poll));
    }

    @Override
    public CompletableFuture<Lease> grant() {
        return renewals.submit(
                REQUEST_TIMEOUT, connection -> new Lease(tables.grant(connection, node, timeToLive), timeToLive));
    }

    /** A node that cannot read the keys must not keep its share of the shards, because it cannot take them over. */
    @Override
    public CompletableFuture<Boolean> renew(long lease) {
        Outage outage = pollOutage;
        if (outage != null && System.nanoTime() - outage.since() > timeToLive.toNanos()) {
            return CompletableFuture.failedFuture(
                    new ActorException("it cannot read the cluster's keys: " + outage.cause()));
        }
        return renewals.submit(REQUEST_TIMEOUT, connection -> tables.renew(connection, lease));
    }

    @Override
    public CompletableFuture<?> revoke(long lease) {
        return write(connection -> tables.revoke(connection, lease));
    }

    @Override
    public CompletableFuture<Boolean> commit(List<Write> writes) {
        return write(connection -> writes.isEmpty() || tables.commit(connection, writes));
    }

    /** The node makes its next write when it has seen this one, so the poll follows at once. */
    private CompletableFuture<Boolean> write(ConnectionWorker.Request<Boolean> request) {
        return keys.submit(REQUEST_TIMEOUT, connection -> {
            boolean result = runWhenUnlocked(connection, request);
            poll(connection);
            return result;
        });
    }

    /** Writers wait for each other's commits, and one slow commit is no reason to fail. */
    private static boolean runWhenUnlocked(Connection connection, ConnectionWorker.Request<Boolean> request)
            throws SQLException {
        for (int attempt = 1; ; attempt++) {
            try {
                return request.run(connection);
            } catch (SQLException e) {
                if (attempt == LOCK_ATTEMPTS || !ConnectionWorker.isLockTimeout(e)) {
                    throw e;
                }
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        renewals.close();
        keys.close();
    }

    @Override
    public String toString() {
        return "the database";
    }

    private record Outage(long since, String cause) {}
}
