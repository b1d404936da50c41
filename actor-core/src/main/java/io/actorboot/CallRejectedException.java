package io.actorboot;

/**
 * Rejects a call without crashing the process. Throw this exception, or a subclass, from the handler of a call. The
 * caller gets the exception unchanged. The process keeps running, and its fields keep any changes that the handler has
 * made.
 */
public class CallRejectedException extends RuntimeException {

    /** Creates the exception with a message that tells the caller why the call was rejected. */
    public CallRejectedException(String message) {
        super(message);
    }
}
