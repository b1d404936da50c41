package io.actorboot.spi;

/**
 * A request whose bytes count towards the node's memory for clients. The runtime tells the request who still uses it,
 * because a handler can outlast the call, and because the caller can be on another node.
 */
public interface CountedRequest {

    /** Is called when the request has come from another node, before it is delivered. */
    void arrived();

    /** Is called when the caller no longer waits. A second call must do no harm. */
    void callEnded(boolean timedOut);

    /** Is called before a handler gets the request. It may throw a {@link io.actorboot.CallRejectedException}. */
    void handlerStarted();

    /** Is called when that handler has returned or thrown. */
    void handlerEnded();
}
