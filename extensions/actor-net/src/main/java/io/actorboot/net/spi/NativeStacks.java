package io.actorboot.net.spi;

import io.actorboot.net.internal.stack.NativeStack;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;

/** Makes the native stack for a test cluster. */
public final class NativeStacks {

    private NativeStacks() {}

    /** Returns the real handshake, protocol and codec, on other pipes than TCP's. */
    public static Stack on(Sockets sockets, StackHost host) {
        return new NativeStack(host, sockets);
    }
}
