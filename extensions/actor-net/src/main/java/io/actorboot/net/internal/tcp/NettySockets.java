package io.actorboot.net.internal.tcp;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.Sockets;
import io.actorboot.remote.Tls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.resolver.NoopAddressResolverGroup;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.nio.channels.spi.SelectorProvider;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import reactor.netty.DisposableServer;
import reactor.netty.resources.LoopResources;
import reactor.netty.tcp.TcpClient;
import reactor.netty.tcp.TcpServer;

/** TCP for one node, on event loops of its own that start with the first socket. */
public final class NettySockets implements Sockets {

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration LONGEST_CLOSE = Duration.ofSeconds(2);
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(1 << 17, 1 << 18);

    private final Logger log;
    private final TlsEngines engines;
    private final EventLoopGroup group;
    private final LoopResources loops = new OwnLoops();
    private final Set<Channel> channels = ConcurrentHashMap.newKeySet();
    private final List<DisposableServer> servers = new CopyOnWriteArrayList<>();

    public NettySockets(String nodeName, Logger log) {
        this.log = log;
        this.engines = new TlsEngines(nodeName, log);
        // Half the cores at the most: the actors need the rest.
        int count = Math.clamp(Runtime.getRuntime().availableProcessors() / 2, 1, 4);
        ThreadFactory threads = task -> new LoopThread(task, "actor-net-" + nodeName);
        this.group = new MultiThreadIoEventLoopGroup(
                count, threads, NioIoHandler.newFactory(SelectorProvider.provider(), () -> LoopThread::strategy));
    }

    @Override
    public int listen(String host, int firstPort, int lastPort, @Nullable Tls tls, Consumer<Pipe> accepted) {
        String failed = "could not accept nodes at " + host + ":" + firstPort
                + (lastPort > firstPort ? " to " + lastPort : "") + ": ";
        InetAddress address = ownAddress(host, failed);
        if (address.isLoopbackAddress()
                && !host.equals("localhost")
                && !NetUtil.isValidIpV4Address(host)
                && !NetUtil.isValidIpV6Address(host)) {
            log.warn(
                    "{} means {} on this machine, where no other reaches it. Give the acceptor the host 0.0.0.0.",
                    host,
                    address.getHostAddress());
        }
        if (tls != null) {
            engines.accepting(tls); // so that a mistake shows now
        }
        TcpServer server = TcpServer.create()
                .runOn(loops, false)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .doOnChannelInit(
                        (observer, channel, remote) -> adopt(channel, tls == null ? null : engines.accepting(tls)))
                .doOnConnection(connection -> {
                    Pipe pipe = NettyPipe.of(connection.channel());
                    pipe.execute(() -> accepted.accept(pipe));
                });
        for (int port = firstPort; ; port++) {
            InetSocketAddress at = new InetSocketAddress(address, port);
            try {
                DisposableServer bound = requireNonNull(
                        server.bindAddress(() -> at).bind().toFuture().join());
                servers.add(bound);
                return bound.port();
            } catch (CompletionException e) {
                if (port == lastPort) {
                    throw new ActorException(failed + Texts.of(e) + ". Choose another port.", e.getCause());
                }
            }
        }
    }

    private static InetAddress ownAddress(String host, String failed) {
        String cure = ". Name the node after this machine, or give its acceptor a host such as 0.0.0.0.";
        try {
            InetAddress address = InetAddress.getByName(host);
            if (!address.isAnyLocalAddress()
                    && !address.isLoopbackAddress()
                    && NetworkInterface.getByInetAddress(address) == null) {
                throw new ActorException(failed + "that is not an address of this machine" + cure);
            }
            return address;
        } catch (IOException e) {
            throw new ActorException(failed + "the host is not known" + cure, e);
        }
    }

    @Override
    public CompletableFuture<Pipe> connect(String host, int port, @Nullable Tls tls) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            return CompletableFuture.failedFuture(new UnknownHostException("the host is not known"));
        }
        SSLEngine engine = tls == null ? null : engines.dialling(tls, host, port);
        return TcpClient.newConnection()
                .runOn(loops, false)
                .resolver(NoopAddressResolverGroup.INSTANCE)
                .remoteAddress(() -> address)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) CONNECT_TIMEOUT.toMillis())
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .doOnChannelInit((observer, channel, remote) -> adopt(channel, engine))
                .connect()
                .toFuture()
                .thenApply(connection -> NettyPipe.of(requireNonNull(connection).channel()));
    }

    private void adopt(Channel channel, @Nullable SSLEngine engine) {
        NettyPipe.install(channel, engine);
        channels.add(channel);
        var unused = channel.closeFuture().addListener(closed -> channels.remove(channel));
    }

    @Override
    public Executor serial() {
        Executor loop = group.next();
        return task -> executeUnlessClosed(loop, task);
    }

    /** Returns false if the node has closed, and with it every pipe that the task could be about. */
    static boolean executeUnlessClosed(Executor loop, Runnable task) {
        try {
            loop.execute(task);
            return true;
        } catch (RejectedExecutionException closed) {
            return false;
        }
    }

    @Override
    public void close() {
        servers.forEach(DisposableServer::dispose);
        long deadline = System.nanoTime() + LONGEST_CLOSE.toNanos();
        channels.forEach(channel ->
                channel.closeFuture().awaitUninterruptibly(deadline - System.nanoTime(), TimeUnit.NANOSECONDS));
        var unused = group.shutdownGracefully(0, LONGEST_CLOSE.toMillis(), TimeUnit.MILLISECONDS)
                .awaitUninterruptibly(2 * LONGEST_CLOSE.toMillis());
    }

    /** On NIO, so that no native library is loaded. */
    private final class OwnLoops implements LoopResources {

        @Override
        public EventLoopGroup onServer(boolean useNative) {
            return group;
        }

        @Override
        public <C extends Channel> C onChannel(Class<C> type, EventLoopGroup loop) {
            return type.cast(
                    type.isAssignableFrom(NioSocketChannel.class)
                            ? new NioSocketChannel()
                            : new NioServerSocketChannel());
        }
    }
}
