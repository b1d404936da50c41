package io.actorboot.net.internal.socket;

import io.actorboot.ActorNode;
import io.actorboot.io.MetaContext;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.tcp.NettyEventLoops;
import io.actorboot.net.internal.tcp.TlsEngines;
import io.actorboot.net.internal.tcp.TlsHandler;
import io.actorboot.remote.Tls;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.io.ReadQuota;
import io.actorboot.spi.io.UnreadInput;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.resolver.NoopAddressResolverGroup;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/** The resources that the user sockets of one node share: the event loops and the TLS engines. */
final class SocketRuntime implements AutoCloseable, UnreadInput {

    private static final int KEEP_ALIVE_PROBES = 3;

    /** The memory of an idle connection: its channel, its handlers and its meta-process. */
    private static final int CONNECTION_BYTES = 5 << 10;

    /** The memory of a TLS engine and its session, after the handshake. */
    private static final int TLS_BYTES = 8 << 10;

    final NettyEventLoops loops;
    final TlsEngines engines;
    final IoMemory memory;
    private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();

    private SocketRuntime(ActorNode node) {
        this.memory = NodeSpi.of(node).ioMemory();
        this.loops = new NettyEventLoops("actor-sockets-" + node.name());
        this.engines = new TlsEngines(node.name(), NodeSpi.of(node).logger("io.actorboot.Sockets"));
    }

    static SocketRuntime of(MetaContext ctx) {
        MetaSpi spi = MetaSpi.of(ctx);
        return spi.shared(SocketRuntime.class, () -> new SocketRuntime(spi.node()));
    }

    /** Resolves the host name, which may block. */
    static InetSocketAddress resolve(InetSocketAddress unresolved) throws UnknownHostException {
        return new InetSocketAddress(InetAddress.getByName(unresolved.getHostString()), unresolved.getPort());
    }

    static String nameOf(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress socket ? NetUtil.toSocketAddressString(socket) : "unknown";
    }

    /** Returns what a connection counts in the memory budget, apart from its messages. */
    static int overheadOf(TcpOptions options) {
        return CONNECTION_BYTES + ReadQuota.ALLOWANCE + (options.tls() == null ? 0 : TLS_BYTES);
    }

    /**
     * Sets the socket options, and adds the TLS handler (if any) and then the given handler in front of Reactor's
     * handler.
     */
    void prepare(Channel channel, TcpOptions options, @Nullable SSLEngine engine, SocketHandler handler, String route) {
        loops.track(channel);
        if (handler instanceof TcpConnection connection) {
            connections.add(connection);
            var unused = channel.closeFuture().addListener(closed -> connections.remove(connection));
        }
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        int seconds = (int) options.keepAlive().toSeconds();
        if (seconds > 0) {
            channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), seconds);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), seconds);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), KEEP_ALIVE_PROBES);
        }
        TlsHandler tls = engine == null ? null : new TlsHandler(engine);
        if (tls != null) {
            tls.setHandshakeTimeoutMillis(options.timeout().toMillis());
        }
        handler.install(channel, tls, memory, route, overheadOf(options));
    }

    /** Tries each address of the host, and blocks until a handler is ready. After a failure, no socket is left open. */
    <R extends SocketHandler> R connect(TcpOptions options, Supplier<R> handlers)
            throws IOException, InterruptedException {
        InetSocketAddress unresolved = options.address();
        long deadline = System.nanoTime() + options.timeout().toNanos();
        String errorPrefix = "could not connect to " + nameOf(unresolved) + ": ";
        try {
            Iterator<InetAddress> addresses = List.of(InetAddress.getAllByName(unresolved.getHostString()))
                    .iterator();
            while (true) {
                try {
                    return connect(
                            new InetSocketAddress(addresses.next(), unresolved.getPort()),
                            options,
                            handlers.get(),
                            deadline);
                } catch (ExecutionException e) {
                    if (!addresses.hasNext() || !(e.getCause() instanceof SocketException)) {
                        throw new IOException(errorPrefix + SafeText.rootMessage(e), e.getCause());
                    }
                }
            }
        } catch (UnknownHostException e) {
            throw new IOException(errorPrefix + "the host is not known", e);
        } catch (TimeoutException e) {
            throw new IOException(
                    errorPrefix + "it has not answered within "
                            + options.timeout().toMillis() + " ms",
                    e);
        }
    }

    private <R extends SocketHandler> R connect(InetSocketAddress address, TcpOptions options, R handler, long deadline)
            throws ExecutionException, InterruptedException, TimeoutException {
        Tls tls = options.tls();
        SSLEngine engine =
                tls == null ? null : engines.clientEngine(tls, options.address().getHostString(), address.getPort());
        String route = "the connection to " + nameOf(options.address());
        reactor.netty.tcp.TcpClient.newConnection()
                .runOn(loops, false)
                .resolver(NoopAddressResolverGroup.INSTANCE)
                .remoteAddress(() -> address)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 0)
                .doOnChannelInit((observer, channel, remote) -> prepare(channel, options, engine, handler, route))
                .connect()
                .subscribe(connection -> {}, handler.ready::completeExceptionally);
        boolean isReady = false;
        try {
            handler.ready.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            isReady = true;
            return handler;
        } finally {
            if (!isReady) {
                handler.abort();
            }
        }
    }

    @Override
    public void close() {
        loops.close();
    }

    @Override
    public boolean hasUnread() {
        return connections.stream().anyMatch(TcpConnection::hasUnread);
    }
}
