package io.actorboot.spring.web;

import io.actorboot.CallRejectedException;
import io.actorboot.Request;
import io.actorboot.io.ConnectionInfo;

/**
 * An HTTP request, as the target of a route is called with it. The handler returns an {@link HttpReply}, or any other
 * value to be written as JSON. Only Actor Boot implements this interface.
 *
 * <p>A body that cannot be read as it is asked for throws a {@link CallRejectedException}, which answers the client
 * with 400 or 415 and crashes nothing.
 */
public interface HttpCall extends Request<HttpReply>, ConnectionInfo {

    /** Returns the method, such as {@code GET}. */
    String method();

    /** Returns the body as it came. */
    byte[] bodyBytes();

    /** Returns the body as text in its declared charset, or else in UTF-8. */
    String bodyText();

    /** Returns the body read as JSON, by the application's mapper. */
    <T> T body(Class<T> type);
}
