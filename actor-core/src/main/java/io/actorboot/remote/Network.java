package io.actorboot.remote;

import io.actorboot.ActorContract;
import io.actorboot.NoConnectionException;
import java.util.List;
import java.util.Optional;

/**
 * A node's connections to others. Nodes connect on first use, so most programs need none of this. Safe on any thread.
 * Only the runtime implements this interface.
 */
public interface Network {

    /** Returns how the node takes part. */
    Mode mode();

    /** Returns another node, without connecting to it. A bare name gets {@code @localhost}. */
    RemoteNode node(String nodeName);

    /**
     * Blocks until there is a connection to another node.
     *
     * @throws NoConnectionException with all that was tried, if there is no way to it
     */
    RemoteNode connect(String nodeName);

    /** Returns the connected nodes, by name. */
    List<PeerInfo> peers();

    /** Returns where this node accepts others, as it advertises that. */
    List<Endpoint> acceptors();

    /** Returns the registrar, unless the network is disabled. */
    Optional<Registrar> registrar();

    /** Adds a route, for the connections that are made from now on. */
    void addRoute(NodeRoute route);

    /** Removes the routes with exactly this pattern. Returns false if there is none. */
    boolean removeRoutes(String pattern);

    /** Returns all routes, heaviest first. */
    List<NodeRoute> routes();

    /** Returns the routes that match a node's name, heaviest first. */
    List<NodeRoute> routesTo(String nodeName);

    /** Sets the cookie of the connections that are made from now on. Those that exist stay. */
    void setCookie(String cookie);

    /**
     * Lets types cross the network, with the types within them. Of an {@link ActorContract}, that is its parameters,
     * results and declared exceptions. Both nodes must have registered a type. With the network disabled, this does
     * nothing.
     *
     * @throws IllegalArgumentException if one cannot cross, or its name on the wire is taken
     */
    void register(Class<?>... types);

    /** Lets a type and its subtypes cross in an encoding of their own. Do this before the type is first used. */
    <T> void register(Class<T> type, Codec<T> codec);

    /**
     * Lets the listed nodes, or all if none is listed, spawn from a registered factory. It replaces an earlier list.
     */
    void allowSpawn(String factoryName, String... nodeNames);

    /** Lets no node spawn from a factory. */
    void denySpawn(String factoryName);

    /** Lets the listed nodes, or all if none is listed, start a loaded application. It replaces an earlier list. */
    void allowApplicationStart(String application, String... nodeNames);

    /** Lets no node start an application. */
    void denyApplicationStart(String application);

    /** How a node takes part in a network. */
    enum Mode {
        /** It opens no port and dials nobody. */
        DISABLED,
        /** It dials, and accepts nothing. */
        HIDDEN,
        /** It dials and accepts. */
        ENABLED
    }
}
