package io.actorboot.etcd.internal;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.spi.cluster.Store;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.Txn;
import io.etcd.jetcd.common.exception.ErrorCode;
import io.etcd.jetcd.common.exception.EtcdException;
import io.etcd.jetcd.kv.TxnResponse;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.DeleteOption;
import io.etcd.jetcd.options.GetOption;
import io.etcd.jetcd.options.PutOption;
import io.grpc.Status;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link Store} that is backed by etcd.
 *
 * <p>All requests and watches share one connection to one etcd member, so a failed lease renewal also reveals that the
 * watches are dead. A failed connection is discarded together with its client, and a background thread tries the
 * members in turn. Each new connection resolves the address again and gets a new token and certificate. It also avoids
 * gRPC's back-off, which grows to minutes.
 */
final class EtcdStore implements Store {

    static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(5);

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");
    private static final long INITIAL_BACKOFF_MILLIS = 50;
    private static final long MAX_BACKOFF_MILLIS = 500;

    private final EtcdSettings settings;
    private final String node;
    private final Thread reconnectThread;
    private volatile List<PrefixWatch> watches = List.of();
    private volatile @Nullable EtcdConnection connection;
    private volatile String outageCause = "it is not connected yet";
    private volatile boolean closed;
    private int endpointIndex;
    private CompletableFuture<?> logged = CompletableFuture.completedFuture(true);

    EtcdStore(EtcdSettings settings, String node) {
        this.settings = settings;
        this.node = node;
        this.endpointIndex =
                ThreadLocalRandom.current().nextInt(settings.endpoints().size());
        this.reconnectThread =
                Thread.ofPlatform().name("actor-etcd-" + node).daemon().unstarted(this::keepConnected);
    }

    @Override
    public void watch(List<String> prefixes, Consumer<List<Change>> listener) {
        watches = prefixes.stream()
                .map(prefix -> new PrefixWatch(settings.prefix(), prefix, listener))
                .toList();
        try {
            if (!connect(REQUEST_TIMEOUT)) {
                throw new ActorException("etcd cannot be used. " + outageCause);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ActorException("the connection to " + settings + " was interrupted", e);
        }
        reconnectThread.start();
    }

    /** Tries each member once. The timeout applies to the first response of each member. */
    private boolean connect(Duration timeout) throws InterruptedException {
        List<String> failures = new ArrayList<>();
        while (failures.size() < settings.endpoints().size()) {
            endpointIndex = (endpointIndex + 1) % settings.endpoints().size();
            String failure = connectTo(settings.endpoints().get(endpointIndex), timeout);
            if (failure == null) {
                return true;
            }
            failures.add(failure);
        }
        outageCause = String.join("; ", failures);
        return false;
    }

    /** Returns null on success, and otherwise the reason for the failure. */
    private @Nullable String connectTo(URI endpoint, Duration timeout) throws InterruptedException {
        EtcdConnection attempt = null;
        try {
            attempt = new EtcdConnection(settings, endpoint);
            attempt.read(settings.prefix(), GetOption.DEFAULT, timeout);
            for (PrefixWatch watch : watches) {
                watch.start(attempt);
            }
            connection = attempt;
            return null;
        } catch (ExecutionException | RuntimeException e) {
            return endpoint + ": " + EtcdClients.describe(e);
        } finally {
            if (attempt != null && connection != attempt) {
                attempt.close();
            }
        }
    }

    /** No error ends this thread, because the lease could not be renewed after the next failure of the connection. */
    private void keepConnected() {
        try {
            while (!closed) {
                try {
                    reconnectWhenBroken();
                } catch (RuntimeException | Error e) {
                    Thread.sleep(INITIAL_BACKOFF_MILLIS);
                }
            }
        } catch (InterruptedException | ExecutionException closing) {
            LOG.debug("{} leaves etcd", node);
        } finally {
            requireNonNull(connection).close();
        }
    }

    private void reconnectWhenBroken() throws InterruptedException, ExecutionException {
        EtcdConnection current = requireNonNull(connection);
        String cause = current.broken.get();
        outageCause = cause;
        logLater(() -> LOG.warn("{} has lost its connection to etcd at {}", node, cause));
        current.close();
        long backoff = INITIAL_BACKOFF_MILLIS;
        Duration timeout = settings.leaseTtl().dividedBy(32);
        do {
            // Start with a short timeout, so that a member that hangs does not use up the lease.
            timeout = Duration.ofMillis(Math.clamp(2 * timeout.toMillis(), 500, REQUEST_TIMEOUT.toMillis()));
            // Add jitter, so that a thousand nodes do not reconnect at the same moment.
            Thread.sleep(ThreadLocalRandom.current().nextLong(backoff / 2, backoff));
            backoff = Math.min(MAX_BACKOFF_MILLIS, 2 * backoff);
        } while (!connect(timeout));
        URI endpoint = requireNonNull(connection).endpoint;
        logLater(() -> LOG.info("{} is connected to etcd at {} again", node, endpoint));
    }

    /** The lease depends on the next connection, which therefore must not wait for the application's appenders. */
    private void logLater(Runnable line) {
        logged = logged.handle((done, failure) -> true).thenRunAsync(line, this::runOnNewThread);
    }

    /** The thread is not virtual, because the carriers may all be busy. */
    private void runOnNewThread(Runnable task) {
        Thread.ofPlatform().name("actor-etcd-task-" + node).daemon().start(task);
    }

    /**
     * Runs a request on the current connection. A failure breaks the connection, unless etcd has merely refused the
     * request. If etcd also refuses a new token, the connection is broken.
     */
    private <T> CompletableFuture<T> execute(Duration timeout, Function<Client, CompletableFuture<T>> request) {
        EtcdConnection current = connection;
        if (current == null || current.broken.isDone()) {
            return CompletableFuture.failedFuture(new ActorException(outageCause));
        }
        // A token expires after a few idle minutes. In that case etcd has not run the request, so it is safe to retry
        // once.
        CompletableFuture<T> answer = attempt(current, request)
                .exceptionallyComposeAsync(
                        failure -> EtcdClients.isTokenFailure(failure)
                                ? signInAgain(current).thenCompose(any -> attempt(current, request))
                                : CompletableFuture.failedFuture(failure),
                        this::runOnNewThread);
        return answer.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).exceptionally(failure -> {
            if (Stream.of(Status.Code.NOT_FOUND, Status.Code.PERMISSION_DENIED, Status.Code.RESOURCE_EXHAUSTED)
                    .noneMatch(code -> EtcdClients.hasStatus(code, failure))) {
                current.fail(failure);
            }
            throw new ActorException(current.endpoint + ": " + EtcdClients.describe(failure));
        });
    }

    /**
     * jetcd drops a token when a read or a write has failed with it, but not when a renewal has. So this makes a read,
     * whose outcome does not matter.
     */
    private CompletableFuture<?> signInAgain(EtcdConnection current) {
        Op read = Op.get(EtcdClients.bytes(settings.prefix()), GetOption.DEFAULT);
        return attempt(current, client -> client.getKVClient().txn().Then(read).commit())
                .handleAsync((answer, failure) -> true, this::runOnNewThread);
    }

    private static <T> CompletableFuture<T> attempt(
            EtcdConnection target, Function<Client, CompletableFuture<T>> request) {
        try {
            return request.apply(target.client);
        } catch (RuntimeException justClosed) {
            return CompletableFuture.failedFuture(justClosed);
        }
    }

    private static CompletableFuture<Boolean> leaseExists(CompletableFuture<?> leaseRequest) {
        return leaseRequest.thenApply(answer -> true).exceptionallyCompose(failure -> {
            boolean gone = EtcdClients.hasStatus(Status.Code.NOT_FOUND, failure)
                    || (failure.getCause() instanceof EtcdException etcd && etcd.getErrorCode() == ErrorCode.NOT_FOUND);
            return gone ? CompletableFuture.completedFuture(false) : CompletableFuture.failedFuture(failure);
        });
    }

    @Override
    public CompletableFuture<Lease> grant() {
        return execute(
                        REQUEST_TIMEOUT,
                        client -> client.getLeaseClient()
                                .grant(settings.leaseTtl().toSeconds()))
                .thenApply(lease -> new Lease(lease.getID(), Duration.ofSeconds(lease.getTTL())));
    }

    /** The timeout is short enough to try another member before the lease expires. */
    @Override
    public CompletableFuture<Boolean> renew(long lease) {
        long millis = Math.clamp(settings.leaseTtl().toMillis() / 5, 750, REQUEST_TIMEOUT.toMillis());
        return execute(
                Duration.ofMillis(millis),
                client -> leaseExists(client.getLeaseClient().keepAliveOnce(lease)));
    }

    @Override
    public CompletableFuture<?> revoke(long lease) {
        return execute(
                REQUEST_TIMEOUT, client -> leaseExists(client.getLeaseClient().revoke(lease)));
    }

    @Override
    public CompletableFuture<Boolean> commit(List<Write> writes) {
        return execute(REQUEST_TIMEOUT, client -> {
                    Txn transaction = client.getKVClient().txn();
                    transaction.If(writes.stream()
                            .map(write -> new Cmp(keyOf(write), Cmp.Op.EQUAL, CmpTarget.modRevision(write.expected())))
                            .toArray(Cmp[]::new));
                    return transaction.Then(
                                    writes.stream().map(this::operationOf).toArray(Op[]::new))
                            .commit();
                })
                .thenApply(TxnResponse::isSucceeded);
    }

    private ByteSequence keyOf(Write write) {
        return EtcdClients.bytes(settings.prefix() + write.key());
    }

    private Op operationOf(Write write) {
        String value = write.value();
        return value == null
                ? Op.delete(keyOf(write), DeleteOption.DEFAULT)
                : Op.put(
                        keyOf(write),
                        EtcdClients.bytes(value),
                        PutOption.builder().withLeaseId(write.lease()).build());
    }

    @Override
    public void close() {
        closed = true;
        reconnectThread.interrupt();
        try {
            if (reconnectThread.isAlive()) {
                reconnectThread.join(REQUEST_TIMEOUT);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public String toString() {
        return settings.toString();
    }
}
