package io.actorboot;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A message that was not handled, with the reason. To get dead letters, use {@link ActorNode#onDeadLetter}.
 *
 * <p>Only the runtime implements this interface.
 */
public interface DeadLetter {

    /**
     * Returns the message, request or reply that was not handled. The result is null only if a reply was null. If a
     * message from another node could not be read, the result is the exception that says why.
     */
    @Nullable
    Object message();

    /** Returns the address of the sender, or empty if the sender was not a process. */
    Optional<Address> sender();

    /** Returns the address that the message was sent to. */
    Address target();

    /** Returns why the message was not handled. */
    Reason reason();

    /** Why a message was not handled. */
    enum Reason {
        /** No living process had the address. */
        NO_SUCH_ACTOR,
        /** The target's mailbox was full. */
        MAILBOX_FULL,
        /** The node was closing, and the message did not come from one of its own processes. */
        NODE_CLOSING,
        /** The target has no handler for the message. */
        UNHANDLED,
        /** The handler rejected a one-way message, which has no caller to get the rejection. */
        REJECTED,
        /** The handler of the message threw an exception. */
        CRASHED,
        /** The target ended while the message was queued, or was killed while it was handling the message. */
        PROCESS_ENDED,
        /** The message is a call, and its caller stopped waiting while the call was still queued. */
        EXPIRED,
        /** The message is a reply, and the caller had already stopped waiting. */
        LATE_REPLY,
        /** The target's node could not be reached. */
        NO_CONNECTION,
        /** The message could not be serialized for another node, or came from another node and could not be read. */
        BAD_MESSAGE,
        /** The message came from another node, which is not allowed to do what the message asks for. */
        NOT_ALLOWED,
        /**
         * The message was sent in a transaction, and it is not known whether the transaction was committed. The message
         * was not delivered.
         */
        COMMIT_UNKNOWN
    }
}
