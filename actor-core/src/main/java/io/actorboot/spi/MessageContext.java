package io.actorboot.spi;

import org.jspecify.annotations.Nullable;

/** Takes what a sender has on its thread, such as its security context, along with a message or a call. */
public interface MessageContext {

    /** Returns what this thread has, or null if it has nothing. It runs on every send, so it must be quick. */
    @Nullable
    Object capture();

    /** Puts that on this thread, for one message. */
    void enter(Object captured);

    /** Takes off whatever is on this thread. It runs after every callback. */
    void leave();
}
