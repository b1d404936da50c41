package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.remote.Tls;
import io.actorboot.spi.Attach;
import io.actorboot.spi.io.InboundFlow;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Accepts connections, and has each become a meta-process of one of its targets. */
public final class TcpServer implements MetaProcess {

    private final TcpOptions options;
    private final List<ActorRef> named;
    private final int maxConnections;
    private final AtomicInteger open = new AtomicInteger();
    private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();
    private final AtomicLong accepted = new AtomicLong();
    private final AtomicInteger turn = new AtomicInteger();
    private @Nullable Losses refused;
    private @Nullable Channel listening;

    public TcpServer(TcpOptions options, List<ActorRef> targets, int maxConnections) {
        this.options = options;
        this.named = targets;
        this.maxConnections = maxConnections;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {
        List<ActorRef> targets = named.isEmpty()
                ? List.of(ctx.owner())
                : named.stream().map(target -> InboundFlow.checked(ctx, target)).toList();
        SocketRuntime runtime = SocketRuntime.of(ctx);
        Losses refusals = new Losses(ctx, "A connection is refused");
        refused = refusals;
        Tls tls = options.tls();
        if (tls != null) {
            runtime.engines.accepting(tls); // so that a mistake shows now
        }
        listening = Binding.await(
                options.address(),
                at -> reactor.netty.tcp.TcpServer.create()
                        .runOn(runtime.loops, false)
                        .bindAddress(() -> at)
                        .doOnChannelInit((observer, channel, remote) -> {
                            if (admit(channel, refusals)) {
                                TcpConnection connection = new TcpConnection(options.stream(), false);
                                attachWhenReady(connection, targets, refusals);
                                runtime.prepare(
                                        channel,
                                        options,
                                        tls == null ? null : runtime.engines.accepting(tls),
                                        connection);
                            }
                        })
                        .bind());
    }

    private boolean admit(Channel channel, Losses refusals) {
        if (open.incrementAndGet() > maxConnections) {
            open.decrementAndGet();
            refusals.count("the limit of " + maxConnections + " connections is reached");
            var unused = channel.close();
            return false;
        }
        var unused = channel.closeFuture().addListener(closed -> open.decrementAndGet());
        return true;
    }

    private void remember(TcpConnection connection) {
        connections.add(connection);
        var unused = connection.channel().closeFuture().addListener(closed -> connections.remove(connection));
    }

    private void attachWhenReady(TcpConnection connection, List<ActorRef> targets, Losses refusals) {
        var unused = connection
                .ready
                .thenAccept(ready -> remember(connection))
                .thenCompose(ready -> targets.get(Math.floorMod(turn.getAndIncrement(), targets.size()))
                        .callAsync(new Attach(connection, connection.info())))
                .whenComplete((attached, failure) -> {
                    if (failure == null) {
                        accepted.incrementAndGet();
                    } else {
                        // A target that says no has its own reasons.
                        refusals.count(
                                failure.getCause() instanceof CallRejectedException
                                        ? null
                                        : connection + ", " + Texts.of(failure));
                        connection.giveUp();
                    }
                });
    }

    @Override
    public @Nullable Object onCall(MetaContext ctx, Object request) {
        if (request instanceof LocalAddress) {
            return requireNonNull(listening).localAddress();
        }
        ctx.unhandled();
        return null;
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        return new TreeMap<>(Map.of(
                "local", SocketRuntime.nameOf(requireNonNull(listening).localAddress()),
                "connections", open.toString(),
                "accepted", accepted.toString(),
                "refused", String.valueOf(refused)));
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        Binding.release(requireNonNull(listening));
        if (status.kind() == ExitStatus.Kind.SHUTDOWN) {
            connections.forEach(TcpConnection::shutDown);
        }
    }
}
