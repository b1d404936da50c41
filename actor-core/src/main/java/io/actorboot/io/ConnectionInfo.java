package io.actorboot.io;

import java.net.InetSocketAddress;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Who has connected, and to what. Immutable. Only Actor Boot implements this interface. */
public interface ConnectionInfo {

    /** Returns the client's address, if it is known. */
    Optional<InetSocketAddress> remoteAddress();

    /** Returns the address that the client has reached, if it is known. */
    Optional<InetSocketAddress> localAddress();

    /** Returns the request's path within the application, as it was sent. */
    String path();

    /** Returns the decoded values of the route's path variables. */
    Map<String, String> variables();

    /** Returns the decoded parameters of the query. */
    Map<String, List<String>> query();

    /** Returns the request's headers, whose names ignore case. */
    Map<String, List<String>> headers();

    /** Returns who the client has authenticated as. */
    Optional<Principal> principal();

    /** Returns the id of the last event that a reconnecting SSE client has had. */
    Optional<String> lastEventId();
}
