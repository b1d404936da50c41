package io.actorboot.spi;

/** Why a call gave its caller an exception. */
public enum CallFailure {
    /** No reply came in time. */
    TIMEOUT,
    /** The handler threw, and its process ended. */
    CRASHED,
    /** The target was missing, had ended, or its node was closing. */
    NO_SUCH_ACTOR,
    /** The mailbox or the pool was full. */
    MAILBOX_FULL,
    /** The target has no handler for the request. */
    UNHANDLED,
    /** The call would have closed a cycle of waits. */
    DEADLOCK,
    /** The process of a key could not start. */
    START_FAILED,
    /** The caller was interrupted. */
    INTERRUPTED,
    /** The handler answered with an exception, and lives on. */
    REJECTED,
    /** The target's node could not be reached, or the connection was lost. */
    NO_CONNECTION,
    /** The request or the reply could not cross the network. */
    BAD_MESSAGE,
    /** The target's node does not allow it. */
    NOT_ALLOWED
}
