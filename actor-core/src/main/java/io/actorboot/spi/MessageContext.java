package io.actorboot.spi;

import io.actorboot.spi.inspect.ProcessInfo;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries a value that is bound to the sender's thread, such as its security context, along with a message or a call.
 */
public interface MessageContext {

    /** Returns the value on this thread, or null if there is none. It runs on every send, so it must be quick. */
    @Nullable
    Object capture();

    /** Returns the part of this thread's value that applies to all the messages of a connection that is opened now. */
    default @Nullable Object captureForConnection() {
        return null;
    }

    /** Puts a captured value on this thread, for one message. Returns null if {@link #leave} is enough to undo it. */
    @Nullable
    Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType);

    /**
     * Writes a captured value as text, if the value should travel to another node. It may refuse the message with a
     * {@link io.actorboot.remote.BadMessageException}.
     */
    default void export(Object captured, Map<String, String> fields) {}

    /** Reads an exported value on the other node. Returns null if the fields do not contain one. */
    default @Nullable Object restore(Map<String, String> fields) {
        return null;
    }

    /** Returns whether the value is a trace, which is also kept with a stored message. */
    default boolean isTrace() {
        return false;
    }

    /** Removes the value from this thread. It runs after every callback. */
    default void leave() {}

    /** The handling of one message. */
    interface Scope {
        /** Runs after the handler. {@code crash} is what the handler has thrown, or null. */
        void close(@Nullable Throwable crash);
    }
}
