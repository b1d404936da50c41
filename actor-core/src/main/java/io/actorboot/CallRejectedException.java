package io.actorboot;

/**
 * An answer of "no". Thrown from a call's handler, it or a subclass reaches the caller as it is, and the process lives
 * on with its fields as the handler left them.
 */
public class CallRejectedException extends RuntimeException {

    /** Makes one with the reason for the caller. */
    public CallRejectedException(String message) {
        super(message);
    }
}
