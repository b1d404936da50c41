package io.actorboot.net.internal.socket;

import io.actorboot.ActorNode;
import io.actorboot.io.MetaContext;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.tcp.Loops;
import io.actorboot.net.internal.tcp.TlsEngines;
import io.actorboot.remote.Tls;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.UnreadInput;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.handler.ssl.SslHandler;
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

/** What the sockets of one node share. */
final class SocketRuntime implements AutoCloseable, UnreadInput {

    private static final int PROBES = 3;

    final Loops loops;
    final TlsEngines engines;
    private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();

    private SocketRuntime(ActorNode node) {
        this.loops = new Loops("actor-sockets-" + node.name());
        this.engines = new TlsEngines(node.name(), NodeSpi.of(node).logger("io.actorboot.Sockets"));
    }

    static SocketRuntime of(MetaContext ctx) {
        MetaSpi inside = MetaSpi.of(ctx);
        return inside.shared(SocketRuntime.class, () -> new SocketRuntime(inside.node()));
    }

    /** It may block. */
    static InetSocketAddress resolve(InetSocketAddress named) throws UnknownHostException {
        return new InetSocketAddress(InetAddress.getByName(named.getHostString()), named.getPort());
    }

    static String nameOf(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress socket ? NetUtil.toSocketAddressString(socket) : "unknown";
    }

    /** Puts a reader, and before that any TLS, ahead of Reactor's own handler. */
    void prepare(Channel channel, TcpOptions options, @Nullable SSLEngine engine, Reader reader) {
        loops.track(channel);
        if (reader instanceof TcpConnection connection) {
            connections.add(connection);
            var unused = channel.closeFuture().addListener(closed -> connections.remove(connection));
        }
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        int seconds = (int) options.keepAlive().toSeconds();
        if (seconds > 0) {
            channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), seconds);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), seconds);
            channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), PROBES);
        }
        channel.pipeline().addFirst(reader);
        if (engine != null) {
            SslHandler tls = new SslHandler(engine);
            tls.setHandshakeTimeoutMillis(options.timeout().toMillis());
            channel.pipeline().addFirst(tls);
        }
        channel.pipeline().addFirst(reader.valve);
    }

    /** Blocks until a reader is ready, trying each address of the host. A failure leaves nothing open. */
    <R extends Reader> R connect(TcpOptions options, Supplier<R> readers) throws IOException, InterruptedException {
        InetSocketAddress named = options.address();
        long deadline = System.nanoTime() + options.timeout().toNanos();
        String failed = "could not connect to " + nameOf(named) + ": ";
        try {
            Iterator<InetAddress> addresses =
                    List.of(InetAddress.getAllByName(named.getHostString())).iterator();
            while (true) {
                try {
                    return connect(
                            new InetSocketAddress(addresses.next(), named.getPort()), options, readers.get(), deadline);
                } catch (ExecutionException e) {
                    if (!addresses.hasNext() || !(e.getCause() instanceof SocketException)) {
                        throw new IOException(failed + Texts.of(e), e.getCause());
                    }
                }
            }
        } catch (UnknownHostException e) {
            throw new IOException(failed + "the host is not known", e);
        } catch (TimeoutException e) {
            throw new IOException(
                    failed + "it has not answered within " + options.timeout().toMillis() + " ms", e);
        }
    }

    private <R extends Reader> R connect(InetSocketAddress address, TcpOptions options, R reader, long deadline)
            throws ExecutionException, InterruptedException, TimeoutException {
        Tls tls = options.tls();
        SSLEngine engine =
                tls == null ? null : engines.dialling(tls, options.address().getHostString(), address.getPort());
        reactor.netty.tcp.TcpClient.newConnection()
                .runOn(loops, false)
                .resolver(NoopAddressResolverGroup.INSTANCE)
                .remoteAddress(() -> address)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 0)
                .doOnChannelInit((observer, channel, remote) -> prepare(channel, options, engine, reader))
                .connect()
                .subscribe(connection -> {}, reader.ready::completeExceptionally);
        boolean isReady = false;
        try {
            reader.ready.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            isReady = true;
            return reader;
        } finally {
            if (!isReady) {
                reader.abort();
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
