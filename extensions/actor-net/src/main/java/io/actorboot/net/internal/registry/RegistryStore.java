package io.actorboot.net.internal.registry;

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
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The registry as a store. Nobody else writes this node's keys, so they and their lease live here, and the registry
 * gets a copy with each change and each new connection. An outage therefore takes nothing from the node or from its
 * view.
 */
final class RegistryStore implements Store {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");

    /** Longer than a pause between two dials: all nodes may have been cut off from a registry that ran on. */
    private static final Duration LEAST_GRACE = Duration.ofSeconds(2);

    private static final Duration REMINDER = Duration.ofMinutes(1);

    private final RegistrySettings settings;
    private final String node;
    private final RegistryMessage.Hello hello;
    private final CountDownLatch closed = new CountDownLatch(1);

    // Guarded by this.
    private final RegistryView view;
    private Member own;
    private @Nullable RegistryLink link;
    private @Nullable String outage = "it has not been asked yet";
    private CompletableFuture<Boolean> gone = new CompletableFuture<>();

    private long warnedAt;

    /** Nodes that the registry does not know after an outage, and until when they get to tell it. */
    private final Set<String> awaited = new HashSet<>();

    private long awaitedUntil;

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
        this.own = new Member(node, 0, Map.of());
    }

    @Override
    public void watch(List<String> prefixes, Consumer<List<Change>> listener) {
        synchronized (this) {
            view.tell(prefixes, listener);
        }
        try {
            RegistryLink first = connect();
            Thread.ofPlatform().daemon().name("actor-registry-in-" + node).start(() -> follow(first));
        } catch (IOException | RuntimeException e) {
            close();
            throw new ActorException(node + " cannot use " + settings + ": " + causeOf(e), e);
        }
    }

    private static String causeOf(Exception failure) {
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

    private RegistryLink connect() throws IOException {
        RegistryLink fresh = new RegistryLink(settings);
        synchronized (this) {
            link = fresh;
            if (closed.getCount() == 0) {
                fresh.close();
            }
        }
        welcomed(fresh, fresh.open(hello));
        return fresh;
    }

    private synchronized void welcomed(RegistryLink fresh, RegistryMessage.Welcome welcome) {
        outage = null;
        awaited.addAll(view.nodes());
        awaitedUntil = System.nanoTime()
                + Math.max(
                        LEAST_GRACE.toNanos(),
                        settings.leaseTtl().minusMillis(welcome.uptimeMillis()).toNanos());
        welcome.members().stream()
                .filter(member -> !member.node().equals(node) || member.lease() != own.lease())
                .forEach(this::heard);
        if (!own.keys().isEmpty()) {
            awaited.remove(node);
            fresh.send(own.toLine());
        }
        heard(new RegistryMessage.Config(welcome.config()));
        forgetTheMissing();
    }

    private synchronized void heard(RegistryMessage message) {
        if (message instanceof RegistryMessage.Config(Map<String, String> items)) {
            view.configure(items);
        } else if (message instanceof Member member) {
            awaited.remove(member.node());
            if (member.node().equals(node) && member.keys().isEmpty()) {
                gone.complete(true);
            } else if (member.node().equals(node) && member.lease() != own.lease()) {
                own = new Member(node, own.lease(), Map.of()); // another has the name
            }
            view.put(member);
        }
    }

    private synchronized void forgetTheMissing() {
        if (System.nanoTime() - awaitedUntil >= 0) {
            awaited.forEach(view::remove);
            awaited.clear();
        }
    }

    private void follow(RegistryLink first) {
        RegistryLink present = first;
        do {
            try {
                if (present == null) {
                    present = connect();
                    LOG.info("{} is connected to {} again", node, settings);
                }
                while (closed.getCount() > 0) {
                    heard(present.read());
                    forgetTheMissing();
                }
            } catch (IOException | RuntimeException e) {
                present = null;
                lost(causeOf(e));
            }
        } while (pause());
    }

    /** Returns false once it is closed. Nodes wait for different times, so that they do not all come back at once. */
    private boolean pause() {
        try {
            return !closed.await(
                    ThreadLocalRandom.current()
                            .nextLong(100, Math.min(1_000, settings.leaseTtl().toMillis() / 4)),
                    TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            return false;
        }
    }

    private synchronized void lost(String cause) {
        requireNonNull(link).close();
        if ((!cause.equals(outage) || System.nanoTime() - warnedAt > REMINDER.toNanos()) && closed.getCount() > 0) {
            warnedAt = System.nanoTime();
            LOG.warn(
                    "{} has no connection to {}, so it goes on with what it knows and keeps trying: {}",
                    node,
                    settings,
                    cause);
        }
        outage = cause;
        if (view.has(node, own.lease())) {
            view.put(own); // what the registry has not confirmed
        }
        gone.complete(true);
    }

    @Override
    public synchronized CompletableFuture<Lease> grant() {
        own = new Member(node, ThreadLocalRandom.current().nextLong(1, 1L << 53), Map.of());
        return CompletableFuture.completedFuture(new Lease(own.lease(), settings.leaseTtl()));
    }

    @Override
    public CompletableFuture<Boolean> renew(long lease) {
        return CompletableFuture.completedFuture(true);
    }

    @Override
    public synchronized CompletableFuture<?> revoke(long lease) {
        if (own.keys().isEmpty()) {
            return CompletableFuture.completedFuture(true);
        }
        gone = new CompletableFuture<Boolean>().completeOnTimeout(false, outage == null ? 2 : 0, TimeUnit.SECONDS);
        publish(new Member(node, lease, Map.of()));
        return gone;
    }

    @Override
    public synchronized CompletableFuture<Boolean> commit(List<Write> writes) {
        Map<String, String> keys = new HashMap<>(own.keys());
        writes.forEach(write -> keys.compute(view.relative(write.key()), (key, before) -> write.value()));
        Member next = new Member(node, own.lease(), keys);
        if (next.toLine().length > RegistryMessage.MAX_FROM_NODE) {
            return CompletableFuture.failedFuture(new ActorException("its applications' records are over 64 KB"));
        }
        if (outage != null && !view.has(node, own.lease())) {
            return CompletableFuture.failedFuture(new ActorException(outage));
        }
        publish(next);
        return CompletableFuture.completedFuture(true);
    }

    private void publish(Member next) {
        own = next;
        if (outage == null) {
            requireNonNull(link).send(next.toLine());
        } else if (view.has(node, next.lease())) {
            view.put(next);
        }
    }

    @Override
    public synchronized void close() {
        closed.countDown();
        if (link != null) {
            link.close();
        }
    }

    @Override
    public String toString() {
        return settings.toString();
    }
}
