package io.actorboot;

/** No reply came in time. A request that was still queued will not run; one that had begun may yet take effect. */
public final class CallTimeoutException extends ActorException {

    /** Makes one with a message. */
    public CallTimeoutException(String message) {
        super(message);
    }
}
