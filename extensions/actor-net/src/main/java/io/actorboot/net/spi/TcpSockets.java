package io.actorboot.net.spi;

import io.actorboot.io.Framing;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.internal.socket.TcpOptions;
import io.actorboot.net.internal.socket.TcpServer;
import io.actorboot.net.internal.tcp.NettyEventLoops;
import io.actorboot.net.internal.tcp.NettySockets;
import io.actorboot.remote.Tls;
import io.actorboot.spi.transport.StackHost;
import java.util.List;

/** Creates TCP sockets for the other modules. */
public final class TcpSockets {

    private TcpSockets() {}

    /** Returns sockets whose pipes and serial executors all run their tasks on one thread. */
    public static Sockets onOneThread(String stack, StackHost host) {
        String node = host.node().name();
        return new NettySockets(node, host.log(), new NettyEventLoops("actor-" + stack + "-" + node, 1));
    }

    /**
     * Returns a listener like a {@link io.actorboot.net.TcpListener} with TLS and the default limit of connections. If
     * more than {@code maxHandshakes} handshakes are unfinished, it drops the oldest. It can be spawned only once.
     */
    public static MetaProcess tlsListener(String host, int port, Tls tls, Framing framing, int maxHandshakes) {
        TcpOptions options = TcpOptions.at(host, port).withTls(tls).with(stream -> stream.withFraming(framing));
        return new TcpServer(options, List.of(), TcpServer.DEFAULT_MAX_CONNECTIONS, maxHandshakes);
    }
}
