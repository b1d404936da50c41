package io.actorboot.durable;

import io.actorboot.ActorRef;

/**
 * Sends messages that are stored until they have been handled. Safe on any thread. Only Actor Boot implements this
 * interface.
 *
 * <p>In a durable actor, a message is part of the step. Elsewhere it joins the current transaction, or commits before
 * the method returns if there is none. In a transaction on another resource, sending throws {@link
 * IllegalStateException}.
 */
public interface Outbox {

    /**
     * Stores a message for a name or a key.
     *
     * @throws IllegalArgumentException if the target is a pid or an alias, or if the message cannot be stored
     */
    void send(ActorRef target, Object message);

    /**
     * Returns the same contract with methods that store a message in place of making a call. A method that is not
     * {@code void} throws {@link IllegalArgumentException}.
     *
     * @param contract a contract that was injected, or that came from {@code KeyedActors} or {@link ActorRef#as}
     */
    <C> C to(C contract);
}
