package io.actorboot.remote;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The address at which other nodes can connect to one {@link Acceptor} of a node. This class is immutable. */
public final class Endpoint {

    private final String stack;
    private final String host;
    private final int port;
    private final boolean tls;

    private Endpoint(String stack, String host, int port, boolean tls) {
        this.stack = Checks.name(stack, "stack name");
        this.host = Checks.name(host, "host");
        this.port = Checks.port(port, 1);
        this.tls = tls;
    }

    /** Returns an endpoint. The stack is the name of the protocol that the endpoint uses, such as {@code native}. */
    public static Endpoint of(String stack, String host, int port, boolean tls) {
        return new Endpoint(stack, host, port, tls);
    }

    /** Returns the name of the network stack, which is the protocol that the endpoint uses. */
    public String stack() {
        return stack;
    }

    /** Returns the host. */
    public String host() {
        return host;
    }

    /** Returns the port. */
    public int port() {
        return port;
    }

    /** Returns whether the endpoint uses TLS. */
    public boolean tls() {
        return tls;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Endpoint that
                && stack.equals(that.stack)
                && host.equals(that.host)
                && port == that.port
                && tls == that.tls;
    }

    @Override
    public int hashCode() {
        return Objects.hash(stack, host, port, tls);
    }

    @Override
    public String toString() {
        return Formatting.printable(host.contains(":") ? "[" + host + "]" : host) + ":" + port + (tls ? " (TLS)" : "");
    }
}
