package io.actorboot.net.spi;

import io.actorboot.net.internal.stack.NativeStack;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;

/** Creates the native stack for a test cluster. */
public final class NativeStacks {

    private NativeStacks() {}

    /** Returns a stack with the real handshake, protocol and codec, which runs on the given sockets instead of TCP. */
    public static Stack on(Sockets sockets, StackHost host) {
        return new NativeStack(host, sockets);
    }
}
