package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.tcp.NettySockets;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;

/** Provides the native stack on TCP. It is found through the {@code ServiceLoader}. */
public final class TcpProvider implements Stack.Provider {

    @Override
    public String name() {
        return Stack.NATIVE;
    }

    @Override
    public Stack create(StackHost host) {
        return new NativeStack(host, new NettySockets(host.node().name(), host.log()));
    }
}
