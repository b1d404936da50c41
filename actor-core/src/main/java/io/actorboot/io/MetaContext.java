package io.actorboot.io;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessEnv;
import io.actorboot.Reply;
import org.slf4j.Logger;

/**
 * A meta-process's view of itself. Safe on any thread, but for the methods that say otherwise. Only
 * the runtime implements this interface.
 */
public interface MetaContext {

    /** Returns the ref of its alias. */
    ActorRef self();

    /** Returns the process that it belongs to. */
    ActorRef owner();

    /** Returns the owner's environment. */
    ProcessEnv env();

    /** Returns its logger. */
    Logger log();

    /** Sends with this meta-process as the sender, on whichever thread. In its own two sides, any send does that. */
    Delivery send(ActorRef target, Object message);

    /** Like {@link ActorContext#spawnMeta}. The new one belongs to the same owner. */
    ActorRef spawnMeta(MetaProcess meta);

    /** Ends this meta-process when it has handled the messages that it has now. */
    void stop(ExitStatus status);

    /**
     * Returns who sent the current message.
     *
     * @throws IllegalStateException outside a handler
     */
    ActorRef sender();

    /**
     * Makes the current message a dead letter.
     *
     * @throws IllegalStateException outside a handler
     */
    void unhandled();

    /**
     * Takes over the answer to the current call, like {@link ActorContext#deferReply}.
     *
     * @throws IllegalStateException outside a handler, or if the current message is not a call
     */
    Reply deferReply();

    /** Sets the priority of what either side of this meta-process sends through refs that have none of their own. */
    void setSendPriority(MessagePriority priority);
}
