package io.actorboot.spring.web;

import io.actorboot.CallRejectedException;
import io.actorboot.Request;
import io.actorboot.io.ConnectionInfo;

/**
 * An HTTP request that a {@link WebRoute} passes to its target actor as a call. The handler returns an
 * {@link HttpReply}, or any other value, which is then written as JSON.
 *
 * <p>If the body cannot be read in the form that the handler asks for, the method that reads the body throws a
 * {@link CallRejectedException}. The client then gets status 400 or 415, and the process does not crash.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface HttpCall extends Request<HttpReply>, ConnectionInfo {

    /** Returns the HTTP method, such as {@code GET}. */
    String method();

    /** Returns the bytes of the body, exactly as they were received. */
    byte[] bodyBytes();

    /** Returns the body as text, decoded with the charset that the request declares. The default charset is UTF-8. */
    String bodyText();

    /** Reads the body as JSON, using the application's JSON mapper. */
    <T> T body(Class<T> type);
}
