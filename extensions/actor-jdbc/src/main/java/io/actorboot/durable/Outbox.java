package io.actorboot.durable;

import io.actorboot.ActorRef;

/**
 * Sends messages that are stored in the database until they have been handled, so that they survive a crash of the JVM.
 * Inject this bean.
 *
 * <p>In a durable actor, a message is committed together with the current step, which is the callback that is running.
 *
 * <p>In any other code, the message is stored in the current transaction. If there is no transaction, the message is
 * committed before the method returns. If the transaction is read-only, or is not a transaction of the outbox's
 * {@code DataSource}, sending throws {@link IllegalStateException}.
 *
 * <p>Safe on any thread. Only Actor Boot implements this interface.
 */
public interface Outbox {

    /**
     * Stores a message, which is then delivered to the target. The target must be the ref of a named actor, or of one
     * key of a keyed actor.
     *
     * @throws IllegalArgumentException if the target is a pid or an alias, or if the message cannot be stored
     */
    void send(ActorRef target, Object message);

    /**
     * Returns a version of the contract whose methods store a message in the outbox instead of calling the actor. You
     * can use only the contract's {@code void} methods. Any other method throws {@link IllegalArgumentException}.
     *
     * @param contract a contract that was injected, or that came from {@code KeyedActors} or {@link ActorRef#as}
     */
    <C> C to(C contract);
}
