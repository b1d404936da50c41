package io.actorboot.remote;

import io.actorboot.ActorContract;
import io.actorboot.NoConnectionException;
import java.util.List;
import java.util.Optional;

/**
 * Manages a node's connections to other nodes. Nodes connect automatically on first use, so most programs do not need
 * these methods. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Network {

    /** Returns whether this node opens connections to other nodes, and whether it accepts connections. */
    Mode mode();

    /**
     * Returns a handle for another node, without connecting to the node. A node's name has the form {@code name@host}.
     * If you leave out the host, {@code @localhost} is added.
     */
    RemoteNode node(String nodeName);

    /**
     * Connects to another node, and blocks until the connection exists.
     *
     * @throws NoConnectionException if the node cannot be reached. The exception's message lists everything that was
     *     tried.
     */
    RemoteNode connect(String nodeName);

    /** Returns a snapshot of each connection to another node, sorted by the other node's name. */
    List<PeerInfo> peers();

    /** Returns the addresses at which this node accepts connections, as it advertises them to other nodes. */
    List<Endpoint> acceptors();

    /** Returns the registrar, which looks up the addresses of nodes. The result is empty if the network is disabled. */
    Optional<Registrar> registrar();

    /** Adds a route, which says how to reach other nodes. The route does not affect existing connections. */
    void addRoute(NodeRoute route);

    /** Removes the routes that have exactly the given pattern. Returns false if there is no such route. */
    boolean removeRoutes(String pattern);

    /** Returns all routes, with the highest weight first. */
    List<NodeRoute> routes();

    /** Returns the routes that match a node's name, with the highest weight first. */
    List<NodeRoute> routesTo(String nodeName);

    /**
     * Sets the cookie, which is the secret that connected nodes share. The cookie applies to new connections, and
     * existing connections stay open.
     */
    void setCookie(String cookie);

    /**
     * Registers types, so that their values can be sent between nodes. The types that they contain, such as the types
     * of their fields, are registered too. For an {@link ActorContract}, this method registers the types of the
     * parameters, results and declared exceptions.
     *
     * <p>Both the sending and the receiving node must register a type. If the network is disabled, this method does
     * nothing.
     *
     * @throws IllegalArgumentException if a type cannot be serialized, or another registered type is already sent under
     *     the same name
     */
    void register(Class<?>... types);

    /**
     * Registers a codec that serializes a type and its subtypes, so that their values can be sent between nodes.
     * Register the codec on both nodes. Do so before you register or send the type, or any other type that contains it.
     */
    <T> void register(Class<T> type, Codec<T> codec);

    /**
     * Allows the listed nodes to spawn processes on this node from a
     * {@linkplain io.actorboot.ActorNode#registerFactory registered actor factory}, such as a Spring component. If you
     * list no nodes, all nodes are allowed. The list replaces any earlier list for the same factory.
     */
    void allowSpawn(String factoryName, String... nodeNames);

    /** Withdraws the permission of all other nodes to spawn processes from a factory. */
    void denySpawn(String factoryName);

    /**
     * Allows the listed nodes to start an application that is loaded on this node. If you list no nodes, all nodes are
     * allowed. The list replaces any earlier list for the same application.
     */
    void allowApplicationStart(String application, String... nodeNames);

    /** Withdraws the permission of all other nodes to start an application. */
    void denyApplicationStart(String application);

    /** How a node takes part in a network. */
    enum Mode {
        /** The node opens no port, and connects to no other node. */
        DISABLED,
        /** The node connects to other nodes, but accepts no connections. */
        HIDDEN,
        /** The node connects to other nodes, and accepts connections from them. */
        ENABLED
    }
}
