package io.actorboot.net.spi;

import io.actorboot.net.internal.tcp.NettyEventLoops;
import io.actorboot.net.internal.tcp.NettySockets;
import io.actorboot.spi.transport.StackHost;

/** Creates TCP sockets for a stack other than the native stack. */
public final class TcpSockets {

    private TcpSockets() {}

    /** Returns sockets whose pipes and serial executors all run their tasks on one thread. */
    public static Sockets onOneThread(String stack, StackHost host) {
        String node = host.node().name();
        return new NettySockets(node, host.log(), new NettyEventLoops("actor-" + stack + "-" + node, 1));
    }
}
