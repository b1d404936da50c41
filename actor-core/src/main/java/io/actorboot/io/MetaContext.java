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
 * Gives a {@link MetaProcess} access to its ref, its owner and its current message. You can use each method on any
 * thread, unless the method's description says otherwise.
 *
 * <p>Only the runtime implements this interface.
 */
public interface MetaContext {

    /** Returns a ref to this meta-process. The ref's address is an alias. */
    ActorRef self();

    /** Returns the owner, which is the process that this meta-process belongs to. */
    ActorRef owner();

    /** Returns the environment of the process that owns this meta-process. */
    ProcessEnv env();

    /** Returns the logger of this meta-process. */
    Logger log();

    /**
     * Sends a message with this meta-process as the sender. Use this method on a thread that does not belong to the
     * meta-process, such as in a callback of a library. In {@link MetaProcess#run} and in the handlers, you can simply
     * use {@link ActorRef#send}, which sets the same sender.
     */
    Delivery send(ActorRef target, Object message);

    /**
     * Starts another meta-process, like {@link ActorContext#spawnMeta}. The new meta-process has the same owner as this
     * meta-process.
     */
    ActorRef spawnMeta(MetaProcess meta);

    /** Ends this meta-process after it has handled the messages that are already in its mailbox. */
    void stop(ExitStatus status);

    /**
     * Returns the sender of the current message.
     *
     * @throws IllegalStateException if called outside a handler
     */
    ActorRef sender();

    /**
     * Reports that the meta-process has no handler for the current message, which becomes a dead letter.
     *
     * @throws IllegalStateException if called outside a handler
     */
    void unhandled();

    /**
     * Lets the handler answer the current call later, like {@link ActorContext#deferReply}.
     *
     * @throws IllegalStateException if called outside a handler, or if the current message is not a call
     */
    Reply deferReply();

    /**
     * Sets the priority of the messages that this meta-process sends, both from {@link MetaProcess#run} and from its
     * handlers. If a ref has its own priority, the ref's priority is used instead.
     */
    void setSendPriority(MessagePriority priority);
}
