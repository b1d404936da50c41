package io.actorboot.spi;

import io.actorboot.spi.inspect.ProcessInfo;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes what a sender has on its thread, such as its security context, along with a message or a call. */
public interface MessageContext {

    /** Returns what this thread has, or null if it has nothing. It runs on every send, so it must be quick. */
    @Nullable
    Object capture();

    /** Returns the part of that which holds for all the messages of a connection that is opened now. */
    default @Nullable Object captureLasting() {
        return null;
    }

    /** Puts that on this thread, for one message of the given kind. Returns null if {@link #leave} is all it needs. */
    @Nullable
    Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType);

    /** Writes what was captured as text, if it is to go along to another node. */
    default void export(Object captured, Map<String, String> fields) {}

    /** Reads that on the other node. Returns null if it is not there. */
    default @Nullable Object restore(Map<String, String> fields) {
        return null;
    }

    /** Takes off whatever is on this thread. It runs after every callback. */
    default void leave() {}

    /** The handling of one message. */
    interface Scope {
        /** Runs after the handler, with what that has thrown. */
        void close(@Nullable Throwable crash);
    }
}
