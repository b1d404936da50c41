package io.actorboot.net;

import io.actorboot.Cancellable;
import io.actorboot.net.internal.registrar.NodeRegistration;
import io.actorboot.net.internal.registrar.RegistrarClient;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import java.util.List;

/**
 * The registrar that needs nothing installed, and the default. The first node on a host serves it, and another takes
 * over when that one leaves. Nodes register over TCP on loopback, and are resolved over UDP at the host in their name.
 * Immutable: each {@code with} method returns a changed copy.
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

    /** Returns the registrar on port 4499. */
    public static EmbeddedRegistrar defaults() {
        return onPort(DEFAULT_PORT);
    }

    /** Returns the registrar on another port, which must be the same on every host. */
    public static EmbeddedRegistrar onPort(int port) {
        return new EmbeddedRegistrar(port, true);
    }

    /**
     * Sets whether this node may serve it, as it may by default. One that declines is known only while another serves.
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

    /** Returns the nodes of this host. */
    @Override
    public List<String> nodes() {
        return RegistrarClient.list(port);
    }

    @Override
    public String toString() {
        return "the embedded registrar on port " + port;
    }
}
