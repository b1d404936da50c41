package io.actorboot.spi;

import io.actorboot.Watchable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds back the effects of a process until a unit of work, such as a transaction, has succeeded. */
public interface SendGate {

    /** Returns whether an effect that is made now, on this thread, must wait. */
    boolean isHolding(Kind kind);

    /**
     * Later runs exactly one of the effect's two actions, in the order in which the effects came. The action of a
     * forward must run before the callback returns. Any other action may run on any thread.
     */
    void hold(Effect effect);

    /** Runs before the process makes a call. It may block, and it may throw to prevent the call. */
    default void beforeCall() {}

    /** Returns the name of this thread's transaction, if it may hold a connection of a pool. Otherwise it is null. */
    default @Nullable String openTransaction() {
        return null;
    }

    /** Returns whether effects of callbacks that have returned are still held. Safe on any thread. */
    default boolean hasUnfinishedWork() {
        return false;
    }

    /**
     * Something that a process has asked for and that other processes would see.
     *
     * @param kind what the process has asked for
     * @param target the ref or the topic that the effect goes to; for a reply, the caller
     * @param message the message, reply or event, or null if the effect has none
     * @param commit carries the effect out with the message, or with a copy of it. A forward ignores the argument
     * @param rollback runs instead if the unit of work fails
     */
    record Effect(
            Kind kind,
            Watchable target,
            @Nullable Object message,
            Consumer<@Nullable Object> commit,
            Runnable rollback) {}

    /** The kinds of {@link Effect}. */
    enum Kind {
        SEND,
        FORWARD,
        REPLY,
        /** A deferred reply fails. */
        FAILURE,
        /** The running handler refuses its message. */
        REJECTION,
        PUBLISH,
        CLOSE_TOPIC
    }
}
