package io.actorboot.io;

import java.net.InetSocketAddress;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Details of a connection, such as the addresses of its two ends and the authenticated user. A detail that does not
 * apply to the kind of connection is empty. For example, a TCP connection has no path. Instances are immutable.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface ConnectionInfo {

    /** Returns the address of the other end of the connection, if the address is known. */
    Optional<InetSocketAddress> remoteAddress();

    /** Returns the address of this end of the connection, if the address is known. */
    Optional<InetSocketAddress> localAddress();

    /** Returns the path of the HTTP request within the application, exactly as the client sent it. */
    String path();

    /** Returns the decoded values of the route's path variables. */
    Map<String, String> variables();

    /** Returns the decoded query parameters of the HTTP request. */
    Map<String, List<String>> query();

    /** Returns the HTTP headers that the other end has sent. The names of the headers are case-insensitive. */
    Map<String, List<String>> headers();

    /**
     * Returns the authenticated identity of the other end. For a socket, the identity is the subject of the other end's
     * certificate.
     */
    Optional<Principal> principal();

    /** Returns the id of the last event that an SSE client had received before it reconnected. */
    Optional<String> lastEventId();

    /** Returns the subprotocol that the two ends of a WebSocket have agreed on, or empty if there is none. */
    default Optional<String> subprotocol() {
        return Optional.empty();
    }

    /**
     * Returns the tag that was given to the socket or the program with {@code withTag}. A process that has several
     * connections can use the tag to tell them apart.
     */
    Optional<String> tag();
}
