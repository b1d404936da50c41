package io.actorboot.net.internal.tcp;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.Sockets;
import io.actorboot.remote.Tls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.resolver.NoopAddressResolverGroup;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import reactor.netty.DisposableServer;
import reactor.netty.tcp.TcpClient;
import reactor.netty.tcp.TcpServer;

/** The TCP sockets of one node. They run on their own event loops, which start when the first socket is opened. */
public final class NettySockets implements Sockets {

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(1 << 17, 1 << 18);

    private final Logger log;
    private final TlsEngines engines;
    private final NettyEventLoops loops;
    private final List<DisposableServer> servers = new CopyOnWriteArrayList<>();

    public NettySockets(String nodeName, Logger log) {
        this(nodeName, log, new NettyEventLoops("actor-net-" + nodeName));
    }

    public NettySockets(String nodeName, Logger log, NettyEventLoops loops) {
        this.log = log;
        this.engines = new TlsEngines(nodeName, log);
        this.loops = loops;
    }

    @Override
    public int listen(String host, int firstPort, int lastPort, @Nullable Tls tls, Consumer<Pipe> accepted) {
        String errorPrefix = "could not accept nodes at " + host + ":" + firstPort
                + (lastPort > firstPort ? " to " + lastPort : "") + ": ";
        InetAddress address = resolveLocalAddress(host, errorPrefix);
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
            engines.serverEngine(tls); // fails now if the TLS settings are wrong
        }
        TcpServer server = TcpServer.create()
                .runOn(loops, false)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .doOnChannelInit((observer, channel, remote) ->
                        initChannel(channel, tls == null ? null : engines.serverEngine(tls)))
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
                    throw new ActorException(
                            errorPrefix + SafeText.rootMessage(e) + ". Choose another port.", e.getCause());
                }
            }
        }
    }

    private static InetAddress resolveLocalAddress(String host, String errorPrefix) {
        String advice = ". Name the node after this machine, or give its acceptor a host such as 0.0.0.0.";
        try {
            InetAddress address = InetAddress.getByName(host);
            if (!address.isAnyLocalAddress()
                    && !address.isLoopbackAddress()
                    && NetworkInterface.getByInetAddress(address) == null) {
                throw new ActorException(errorPrefix + "that is not an address of this machine" + advice);
            }
            return address;
        } catch (IOException e) {
            throw new ActorException(errorPrefix + "the host is not known" + advice, e);
        }
    }

    @Override
    public CompletableFuture<Pipe> connect(String host, int port, @Nullable Tls tls) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            return CompletableFuture.failedFuture(new UnknownHostException("the host is not known"));
        }
        SSLEngine engine = tls == null ? null : engines.clientEngine(tls, host, port);
        return TcpClient.newConnection()
                .runOn(loops, false)
                .resolver(NoopAddressResolverGroup.INSTANCE)
                .remoteAddress(() -> address)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) CONNECT_TIMEOUT.toMillis())
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .doOnChannelInit((observer, channel, remote) -> initChannel(channel, engine))
                .connect()
                .toFuture()
                .thenApply(connection -> NettyPipe.of(requireNonNull(connection).channel()));
    }

    private void initChannel(Channel channel, @Nullable SSLEngine engine) {
        NettyPipe.install(channel, engine);
        loops.track(channel);
    }

    @Override
    public Executor serial() {
        Executor loop = loops.onServer(false).next();
        return task -> NettyEventLoops.executeUnlessClosed(loop, task);
    }

    @Override
    public void close() {
        servers.forEach(DisposableServer::dispose);
        loops.close();
    }
}
