package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.Tls;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The meta-process of a TCP listener. It offers each accepted connection to the next target, round-robin, and the
 * connection becomes a meta-process of that target.
 */
public final class TcpServer implements MetaProcess {

    public static final int DEFAULT_MAX_CONNECTIONS = 10_000;

    private final TcpOptions options;
    private final List<ActorRef> configuredTargets;
    private final int maxConnections;
    private final int maxHandshakes;
    private final AtomicInteger open = new AtomicInteger();
    private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();
    private final AtomicLong accepted = new AtomicLong();
    private final AtomicInteger nextTarget = new AtomicInteger();

    /** The connections that are not ready yet, from oldest to newest. Guarded by its own lock. */
    private final SequencedSet<TcpConnection> inHandshake = new LinkedHashSet<>();

    private @Nullable DropCounter refused;
    private @Nullable Channel serverChannel;

    /** Beyond {@code maxHandshakes} unfinished TLS handshakes, the oldest is dropped. */
    public TcpServer(TcpOptions options, List<ActorRef> targets, int maxConnections, int maxHandshakes) {
        this.options = options;
        this.configuredTargets = targets;
        this.maxConnections = maxConnections;
        this.maxHandshakes = maxHandshakes;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {
        List<ConnectionOffers> targets = configuredTargets.isEmpty()
                ? List.of(new ConnectionOffers(ctx.owner()))
                : configuredTargets.stream()
                        .map(target -> new ConnectionOffers(InboundFlow.checked(ctx, target)))
                        .toList();
        SocketRuntime runtime = SocketRuntime.of(ctx);
        DropCounter refusals = new DropCounter(ctx, "A connection is refused");
        refused = refusals;
        Tls tls = options.tls();
        if (tls != null) {
            runtime.engines.serverEngine(tls); // fails now if the TLS settings are wrong
        }
        serverChannel = PortBinding.bind(
                options.address(),
                at -> reactor.netty.tcp.TcpServer.create()
                        .runOn(runtime.loops, false)
                        .bindAddress(() -> at)
                        .doOnChannelInit((observer, channel, remote) -> {
                            String route = "the TCP listener at "
                                    + SocketRuntime.nameOf(channel.parent().localAddress());
                            if (admit(channel, runtime.memory, route, refusals)) {
                                TcpConnection connection = new TcpConnection(options.stream(), false);
                                attachWhenReady(connection, targets, refusals);
                                runtime.prepare(
                                        channel,
                                        options,
                                        tls == null ? null : runtime.engines.serverEngine(tls),
                                        connection,
                                        route);
                                limitHandshakes(connection);
                            }
                        })
                        .bind());
    }

    private boolean admit(Channel channel, IoMemory memory, String route, DropCounter refusals) {
        boolean isOverLimit = open.incrementAndGet() > maxConnections;
        if (isOverLimit || !memory.admitsConnection(route, SocketRuntime.overheadOf(options))) {
            open.decrementAndGet();
            // The budget reports its own refusals.
            refusals.record(isOverLimit ? "the limit of " + maxConnections + " connections is reached" : null);
            var unused = channel.close();
            return false;
        }
        var unused = channel.closeFuture().addListener(closed -> open.decrementAndGet());
        return true;
    }

    private void limitHandshakes(TcpConnection connection) {
        TcpConnection oldest;
        synchronized (inHandshake) {
            inHandshake.add(connection);
            oldest = inHandshake.size() > maxHandshakes ? inHandshake.removeFirst() : null;
        }
        var unused = connection.ready.whenComplete((ready, failure) -> {
            synchronized (inHandshake) {
                inHandshake.remove(connection);
            }
        });
        if (oldest != null) {
            oldest.execute(() -> {
                if (!oldest.ready.isDone()) {
                    oldest.end(ExitStatus.failure("more than " + maxHandshakes + " handshakes are under way"));
                }
            });
        }
    }

    private void track(TcpConnection connection) {
        connections.add(connection);
        var unused = connection.channel().closeFuture().addListener(closed -> connections.remove(connection));
    }

    private void attachWhenReady(TcpConnection connection, List<ConnectionOffers> targets, DropCounter refusals) {
        var unused = connection
                .ready
                .thenAccept(ready -> track(connection))
                .thenCompose(ready ->
                        offer(connection, targets.get(Math.floorMod(nextTarget.getAndIncrement(), targets.size()))))
                .whenComplete((attached, failure) -> {
                    if (failure == null) {
                        accepted.incrementAndGet();
                    } else {
                        // A target rejects a connection on purpose, so a rejection is not logged.
                        refusals.record(
                                failure.getCause() instanceof CallRejectedException
                                        ? null
                                        : connection + ", " + SafeText.rootMessage(failure));
                        connection.abortIfUnclaimed();
                    }
                });
    }

    /** The offer counts as an unhandled message, so that the peer is not blamed for the time that its target takes. */
    private static CompletableFuture<?> offer(TcpConnection connection, ConnectionOffers target) {
        IoAccount account = connection.meter().account;
        CompletableFuture<?> answer = target.offer(connection);
        account.addUnhandled(1);
        return answer.whenComplete((attached, failure) -> account.removeUnhandled(1));
    }

    @Override
    public @Nullable Object onCall(MetaContext ctx, Object request) {
        if (request instanceof LocalAddress) {
            return requireNonNull(serverChannel).localAddress();
        }
        ctx.unhandled();
        return null;
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return new TreeMap<>(Map.of(
                "local", SocketRuntime.nameOf(requireNonNull(serverChannel).localAddress()),
                "connections", open.toString(),
                "accepted", accepted.toString(),
                "refused", String.valueOf(refused)));
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        PortBinding.release(requireNonNull(serverChannel));
        if (status.kind() == ExitStatus.Kind.SHUTDOWN) {
            connections.forEach(TcpConnection::shutDown);
        }
    }
}
