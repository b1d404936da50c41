package io.actorboot.io;

import java.net.InetSocketAddress;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Who is connected, and to what. What a kind of connection does not have is empty. Immutable. Only Actor Boot
 * implements this interface.
 */
public interface ConnectionInfo {

    /** Returns the other end's address, if it is known. */
    Optional<InetSocketAddress> remoteAddress();

    /** Returns this end's address, if it is known. */
    Optional<InetSocketAddress> localAddress();

    /** Returns the request's path within the application, as it was sent. */
    String path();

    /** Returns the decoded values of the route's path variables. */
    Map<String, String> variables();

    /** Returns the decoded parameters of the query. */
    Map<String, List<String>> query();

    /** Returns the headers that the other end has sent, whose names ignore case. */
    Map<String, List<String>> headers();

    /** Returns who the other end has authenticated as. On a socket, that is the subject of its certificate. */
    Optional<Principal> principal();

    /** Returns the id of the last event that a reconnecting SSE client has had. */
    Optional<String> lastEventId();

    /** Returns the subprotocol that the two ends of a WebSocket have agreed on, if they have. */
    default Optional<String> subprotocol() {
        return Optional.empty();
    }

    /** Returns the tag that the socket or the program was given, which tells it from others of the same target. */
    Optional<String> tag();
}
