package io.actorboot;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A message that was not handled. Only the runtime implements this interface. */
public interface DeadLetter {

    /**
     * Returns the message, request or reply itself. It is null only for a null reply. Of one from another node that
     * could not be read, there is only the exception that says why.
     */
    @Nullable
    Object message();

    /** Returns the sender, if that was a process. */
    Optional<Address> sender();

    /** Returns where the message was going. */
    Address target();

    /** Returns why it was not handled. */
    Reason reason();

    /** Why a message was not handled. */
    enum Reason {
        /** No living process had the address. */
        NO_SUCH_ACTOR,
        /** The target's queue was at its capacity. */
        MAILBOX_FULL,
        /** It came from outside while the node was closing. */
        NODE_CLOSING,
        /** The target has no handler for it. */
        UNHANDLED,
        /** Its handler rejected it, and no caller was there to tell. */
        REJECTED,
        /** Its handler threw. */
        CRASHED,
        /** The target ended with it queued, or was killed while handling it. */
        PROCESS_ENDED,
        /** It is a call whose caller had stopped waiting before its turn came. */
        EXPIRED,
        /** It is a reply that nobody waited for any more. */
        LATE_REPLY,
        /** The target's node could not be reached. */
        NO_CONNECTION,
        /** It could not be encoded for another node, or came from one and could not be read. */
        BAD_MESSAGE,
        /** It came from a node that may not do that. */
        NOT_ALLOWED,
        /** It was sent in a transaction, and it is not known whether that transaction was committed. */
        COMMIT_UNKNOWN
    }
}
