package io.actorboot.spi;

import io.actorboot.Watchable;
import org.jspecify.annotations.Nullable;

/** Holds back the effects of a process until a unit of work, such as a transaction, has succeeded. */
public interface SendGate {

    /** Returns whether an effect that is made now, on this thread, must wait. */
    boolean isHolding();

    /** Later runs exactly one of the effect's two actions, on this thread and in the order in which effects came. */
    void hold(Effect effect);

    /**
     * Something that a process has asked for and that other processes would see.
     *
     * @param kind what the process has asked for
     * @param target the ref or the topic that the effect goes to; for a reply, the caller
     * @param message the message, reply or event, or null if the effect has none
     * @param commit carries the effect out
     * @param rollback runs instead if the unit of work fails
     */
    record Effect(Kind kind, Watchable target, @Nullable Object message, Runnable commit, Runnable rollback) {}

    /** The kinds of {@link Effect}. */
    enum Kind {
        SEND,
        FORWARD,
        REPLY,
        PUBLISH,
        CLOSE_TOPIC
    }
}
