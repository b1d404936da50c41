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
 * Requests and watches share one connection to one member, so a renewal that fails also shows that the watches are
 * dead. A connection that has failed is thrown away with its client. The next has a fresh address, token and
 * certificate, and none of gRPC's back-off, which grows to minutes.
 */
final class EtcdStore implements Store {

    static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    private final EtcdSettings settings;
    private final String node;
    private final Thread keeper;
    private volatile List<Mirror> mirrors = List.of();
    private volatile @Nullable Line line;
    private volatile String whyDown = "it is not connected yet";
    private volatile boolean closed;
    private int member;

    EtcdStore(EtcdSettings settings, String node) {
        this.settings = settings;
        this.node = node;
        this.member = ThreadLocalRandom.current().nextInt(settings.endpoints().size());
        this.keeper = Thread.ofPlatform().name("actor-etcd-" + node).daemon().unstarted(this::keepConnected);
    }

    @Override
    public void watch(List<String> prefixes, Consumer<List<Change>> listener) {
        mirrors = prefixes.stream()
                .map(prefix -> new Mirror(settings.prefix(), prefix, listener))
                .toList();
        try {
            if (!connect(PATIENCE)) {
                throw new ActorException("etcd cannot be used. " + whyDown);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ActorException("the connection to " + settings + " was interrupted", e);
        }
        keeper.start();
    }

    /** Tries each member once, and waits so long for its first answer. */
    private boolean connect(Duration patience) throws InterruptedException {
        List<String> failures = new ArrayList<>();
        while (failures.size() < settings.endpoints().size()) {
            member = (member + 1) % settings.endpoints().size();
            String failure = connectTo(settings.endpoints().get(member), patience);
            if (failure == null) {
                return true;
            }
            failures.add(failure);
        }
        whyDown = String.join("; ", failures);
        return false;
    }

    /** Returns why it could not. */
    private @Nullable String connectTo(URI endpoint, Duration patience) throws InterruptedException {
        Line attempt = null;
        try {
            attempt = new Line(settings, endpoint);
            attempt.read(settings.prefix(), GetOption.DEFAULT, patience);
            for (Mirror mirror : mirrors) {
                mirror.follow(attempt);
            }
            line = attempt;
            return null;
        } catch (ExecutionException | RuntimeException e) {
            return endpoint + ": " + Clients.explain(e);
        } finally {
            if (attempt != null && line != attempt) {
                attempt.close();
            }
        }
    }

    private void keepConnected() {
        try {
            while (!closed) {
                Line present = requireNonNull(line);
                whyDown = present.broken.get();
                LOG.warn("{} has lost its connection to etcd at {}", node, whyDown);
                present.close();
                long pause = FIRST_PAUSE_MILLIS;
                Duration patience = settings.leaseTtl().dividedBy(32);
                do {
                    // Little at first, so that a member that hangs does not use up the lease.
                    patience = Duration.ofMillis(Math.clamp(2 * patience.toMillis(), 500, PATIENCE.toMillis()));
                    // Spread, so that a thousand nodes do not come back at one moment.
                    Thread.sleep(ThreadLocalRandom.current().nextLong(pause / 2, pause));
                    pause = Math.min(LONGEST_PAUSE_MILLIS, 2 * pause);
                } while (!connect(patience));
                LOG.info("{} is connected to etcd at {} again", node, requireNonNull(line).endpoint);
            }
        } catch (InterruptedException | ExecutionException closing) {
            LOG.debug("{} leaves etcd", node);
        } finally {
            requireNonNull(line).close();
        }
    }

    /** What etcd has refused says nothing against the connection, unless it refuses a fresh token too. */
    private <T> CompletableFuture<T> ask(Duration timeout, Function<Client, CompletableFuture<T>> request) {
        Line present = line;
        if (present == null || present.broken.isDone()) {
            return CompletableFuture.failedFuture(new ActorException(whyDown));
        }
        // A token expires after some quiet minutes. etcd has then not run the request, and jetcd signs in for the next.
        CompletableFuture<T> answer = attempt(present, request)
                .exceptionallyComposeAsync(
                        failure -> Clients.isAboutTheToken(failure)
                                ? attempt(present, request)
                                : CompletableFuture.failedFuture(failure),
                        Thread::startVirtualThread);
        return answer.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).exceptionally(failure -> {
            if (Stream.of(Status.Code.NOT_FOUND, Status.Code.PERMISSION_DENIED, Status.Code.RESOURCE_EXHAUSTED)
                    .noneMatch(code -> Clients.is(code, failure))) {
                present.fail(failure);
            }
            throw new ActorException(present.endpoint + ": " + Clients.explain(failure));
        });
    }

    private static <T> CompletableFuture<T> attempt(Line line, Function<Client, CompletableFuture<T>> request) {
        try {
            return request.apply(line.client);
        } catch (RuntimeException justClosed) {
            return CompletableFuture.failedFuture(justClosed);
        }
    }

    private static CompletableFuture<Boolean> unlessGone(CompletableFuture<?> aboutALease) {
        return aboutALease.thenApply(answer -> true).exceptionallyCompose(failure -> {
            boolean gone = Clients.is(Status.Code.NOT_FOUND, failure)
                    || (failure.getCause() instanceof EtcdException own && own.getErrorCode() == ErrorCode.NOT_FOUND);
            return gone ? CompletableFuture.completedFuture(false) : CompletableFuture.failedFuture(failure);
        });
    }

    @Override
    public CompletableFuture<Lease> grant() {
        return ask(
                        PATIENCE,
                        client -> client.getLeaseClient()
                                .grant(settings.leaseTtl().toSeconds()))
                .thenApply(lease -> new Lease(lease.getID(), Duration.ofSeconds(lease.getTTL())));
    }

    /** Soon enough to try another member within the lease. */
    @Override
    public CompletableFuture<Boolean> renew(long lease) {
        long millis = Math.clamp(settings.leaseTtl().toMillis() / 5, 750, PATIENCE.toMillis());
        return ask(
                Duration.ofMillis(millis),
                client -> unlessGone(client.getLeaseClient().keepAliveOnce(lease)));
    }

    @Override
    public CompletableFuture<?> revoke(long lease) {
        return ask(PATIENCE, client -> unlessGone(client.getLeaseClient().revoke(lease)));
    }

    @Override
    public CompletableFuture<Boolean> commit(List<Write> writes) {
        return ask(PATIENCE, client -> {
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
        return Clients.bytes(settings.prefix() + write.key());
    }

    private Op operationOf(Write write) {
        String value = write.value();
        return value == null
                ? Op.delete(keyOf(write), DeleteOption.DEFAULT)
                : Op.put(
                        keyOf(write),
                        Clients.bytes(value),
                        PutOption.builder().withLeaseId(write.lease()).build());
    }

    @Override
    public void close() {
        closed = true;
        keeper.interrupt();
        try {
            if (keeper.isAlive()) {
                keeper.join(PATIENCE);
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
