package io.actorboot.net.internal.registryclient;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.net.spi.RegistryMessage.Member;
import io.actorboot.spi.cluster.Store;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link Store} that is backed by the central registry.
 *
 * <p>Only this node writes its own keys, so the keys and their lease are kept in this object. The registry receives a
 * full copy on each change and on each new connection. An outage of the registry therefore removes neither this node's
 * keys nor its view of the other nodes.
 *
 * <p>After a reconnect, the registry may have restarted and may not yet know every node. Such nodes stay in the view
 * for a grace period, which gives them time to reconnect too.
 */
final class RegistryStore implements Store {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");

    /**
     * Longer than the delay between two reconnect attempts, because all nodes may have been cut off from a registry
     * that kept running.
     */
    private static final Duration MIN_GRACE_PERIOD = Duration.ofSeconds(2);

    private static final Duration WARNING_INTERVAL = Duration.ofMinutes(1);

    private static final long PAUSE_AFTER_ERROR_NANOS = 10_000_000;

    private final RegistrySettings settings;
    private final String node;
    private final RegistryMessage.Hello hello;
    private final CountDownLatch closed = new CountDownLatch(1);

    // Guarded by this.
    private final RegistryView view;
    private Member self;
    private @Nullable RegistryConnection connection;
    private @Nullable String outageCause = "it has not been asked yet";
    private CompletableFuture<Boolean> revoked = new CompletableFuture<>();

    private long warnedAt;

    /** The nodes that the registry does not know after an outage. They are removed at {@code graceDeadline}. */
    private final Set<String> missingNodes = new HashSet<>();

    private long graceDeadline;

    RegistryStore(RegistrySettings settings, String cluster, String node) {
        this.settings = settings;
        this.node = node;
        this.hello = new RegistryMessage.Hello(
                RegistryMessage.FORMAT,
                settings.token(),
                cluster,
                node,
                settings.leaseTtl().toSeconds());
        this.view = new RegistryView(cluster);
        this.self = new Member(node, 0, Map.of());
    }

    @Override
    public void watch(List<String> prefixes, Consumer<List<Change>> listener) {
        synchronized (this) {
            view.setListener(prefixes, listener);
        }
        try {
            RegistryConnection first = connect();
            Thread.ofPlatform().daemon().name("actor-registry-in-" + node).start(() -> readLoop(first));
        } catch (IOException | RuntimeException e) {
            close();
            throw new ActorException(node + " cannot use " + settings + ": " + causeOf(e), e);
        }
    }

    private static String causeOf(Throwable failure) {
        return switch (failure) {
            case UnknownHostException unknown -> "the host is not known";
            case SocketTimeoutException silent -> "it does not answer";
            case SSLException tls
            when tls.getCause() instanceof CertificateException ->
                "TLS has failed, so check that its certificate is trusted and has that host's name: "
                        + tls.getMessage();
            default -> requireNonNullElse(failure.getMessage(), failure.toString());
        };
    }

    private RegistryConnection connect() throws IOException {
        RegistryConnection fresh = new RegistryConnection(settings);
        synchronized (this) {
            connection = fresh;
            if (closed.getCount() == 0) {
                fresh.close();
            }
        }
        onWelcome(fresh, fresh.open(hello));
        return fresh;
    }

    private synchronized void onWelcome(RegistryConnection fresh, RegistryMessage.Welcome welcome) {
        outageCause = null;
        missingNodes.addAll(view.nodes());
        graceDeadline = System.nanoTime()
                + Math.max(
                        MIN_GRACE_PERIOD.toNanos(),
                        settings.leaseTtl().minusMillis(welcome.uptimeMillis()).toNanos());
        welcome.members().stream()
                .filter(member -> !member.node().equals(node) || member.lease() != self.lease())
                .forEach(this::onMessage);
        if (!self.keys().isEmpty()) {
            missingNodes.remove(node);
            fresh.send(self.toLine());
        }
        onMessage(new RegistryMessage.Config(welcome.config()));
        removeMissingNodes();
    }

    private synchronized void onMessage(RegistryMessage message) {
        if (message instanceof RegistryMessage.Config(Map<String, String> items)) {
            view.configure(items);
        } else if (message instanceof Member member) {
            missingNodes.remove(member.node());
            if (member.node().equals(node) && member.keys().isEmpty()) {
                revoked.complete(true);
            } else if (member.node().equals(node) && member.lease() != self.lease()) {
                self = new Member(node, self.lease(), Map.of()); // another node has taken the name
            }
            view.put(member);
        }
    }

    private synchronized void removeMissingNodes() {
        if (System.nanoTime() - graceDeadline >= 0) {
            missingNodes.forEach(view::remove);
            missingNodes.clear();
        }
    }

    private void readLoop(RegistryConnection first) {
        for (RegistryConnection current = first; ; current = null) {
            try {
                if (current == null && !awaitReconnectDelay()) {
                    return;
                }
                readUntilLost(current);
            } catch (VirtualMachineError e) {
                // There was no memory even to report the loss. The lease depends on this thread, so it tries again.
                LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS);
            }
        }
    }

    /** Connects first if no connection is given. */
    private void readUntilLost(@Nullable RegistryConnection open) {
        try {
            RegistryConnection current = open;
            if (current == null) {
                current = connect();
                LOG.info("{} is connected to {} again", node, settings);
            }
            while (closed.getCount() > 0) {
                onMessage(current.read());
                removeMissingNodes();
            }
        } catch (IOException | RuntimeException | VirtualMachineError e) {
            onConnectionLost(causeOf(e));
        }
    }

    /**
     * Returns false if the store is closed. The delay is random, so that the nodes do not all reconnect at the same
     * time.
     */
    private boolean awaitReconnectDelay() {
        try {
            return !closed.await(
                    ThreadLocalRandom.current()
                            .nextLong(100, Math.min(1_000, settings.leaseTtl().toMillis() / 4)),
                    TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            return false;
        }
    }

    private synchronized void onConnectionLost(String cause) {
        requireNonNull(connection).close();
        if ((!cause.equals(outageCause) || System.nanoTime() - warnedAt > WARNING_INTERVAL.toNanos())
                && closed.getCount() > 0) {
            warnedAt = System.nanoTime();
            LOG.warn(
                    "{} has no connection to {}, so it goes on with what it knows and keeps trying: {}",
                    node,
                    settings,
                    cause);
        }
        outageCause = cause;
        if (view.has(node, self.lease())) {
            view.put(self); // includes changes that the registry has not confirmed
        }
        revoked.complete(true);
    }

    @Override
    public synchronized CompletableFuture<Lease> grant() {
        self = new Member(node, ThreadLocalRandom.current().nextLong(1, 1L << 53), Map.of());
        return CompletableFuture.completedFuture(new Lease(self.lease(), settings.leaseTtl()));
    }

    @Override
    public CompletableFuture<Boolean> renew(long lease) {
        return CompletableFuture.completedFuture(true);
    }

    @Override
    public synchronized CompletableFuture<?> revoke(long lease) {
        if (self.keys().isEmpty()) {
            return CompletableFuture.completedFuture(true);
        }
        revoked = new CompletableFuture<Boolean>()
                .completeOnTimeout(false, outageCause == null ? 2 : 0, TimeUnit.SECONDS);
        publish(new Member(node, lease, Map.of()));
        return revoked;
    }

    @Override
    public synchronized CompletableFuture<Boolean> commit(List<Write> writes) {
        Map<String, String> keys = new HashMap<>(self.keys());
        writes.forEach(write -> keys.compute(view.relative(write.key()), (key, before) -> write.value()));
        Member next = new Member(node, self.lease(), keys);
        if (next.toLine().length > RegistryMessage.MAX_FROM_NODE) {
            return CompletableFuture.failedFuture(new ActorException("its applications' records are over 64 KB"));
        }
        if (outageCause != null && !view.has(node, self.lease())) {
            return CompletableFuture.failedFuture(new ActorException(outageCause));
        }
        publish(next);
        return CompletableFuture.completedFuture(true);
    }

    private void publish(Member next) {
        self = next;
        if (outageCause == null) {
            requireNonNull(connection).send(next.toLine());
        } else if (view.has(node, next.lease())) {
            view.put(next);
        }
    }

    @Override
    public synchronized void close() {
        closed.countDown();
        if (connection != null) {
            connection.close();
        }
    }

    @Override
    public String toString() {
        return settings.toString();
    }
}
