package io.actorboot.net;

import io.actorboot.Cancellable;
import io.actorboot.net.internal.registrar.NodeRegistration;
import io.actorboot.net.internal.registrar.RegistrarClient;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import java.util.List;

/**
 * The default registrar, through which nodes find each other's addresses without a separate server. The first node on a
 * host runs the registrar's server for the host. When the node that runs the server leaves, another node on the host
 * takes over.
 *
 * <p>A node registers with the server on its own host, over TCP on the loopback interface. To find another node, a node
 * sends a UDP request to the other node's host, which is the part of its name after the {@code @}.
 *
 * <p>Immutable: each {@code with} method returns a changed copy.
 */
public final class EmbeddedRegistrar implements Registrar {

    private static final int DEFAULT_PORT = 4_499;

    private final int port;
    private final boolean serving;

    private EmbeddedRegistrar(int port, boolean serving) {
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("the registrar's port must be from 1 to 65535, but is " + port);
        }
        this.port = port;
        this.serving = serving;
    }

    /** Returns the embedded registrar on the default port, 4499. */
    public static EmbeddedRegistrar defaults() {
        return onPort(DEFAULT_PORT);
    }

    /** Returns the embedded registrar on the given port. The port must be the same on every host. */
    public static EmbeddedRegistrar onPort(int port) {
        return new EmbeddedRegistrar(port, true);
    }

    /**
     * Sets whether this node may run the registrar's server for its host. The default is true. If false, this node is
     * registered only while another node on the same host runs the server.
     */
    public EmbeddedRegistrar withServing(boolean serve) {
        return new EmbeddedRegistrar(port, serve);
    }

    @Override
    public Cancellable register(String node, List<Endpoint> endpoints) {
        return NodeRegistration.start(port, serving, node, endpoints);
    }

    @Override
    public List<Endpoint> resolve(String node) {
        return RegistrarClient.resolve(port, node);
    }

    /** Returns the names of the nodes that are registered on this host. */
    @Override
    public List<String> nodes() {
        return RegistrarClient.list(port);
    }

    @Override
    public String toString() {
        return "the embedded registrar on port " + port;
    }
}
