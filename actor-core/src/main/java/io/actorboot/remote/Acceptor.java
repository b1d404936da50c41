package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import io.actorboot.spi.transport.Stack;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a port on which a node accepts connections from other nodes. This class is immutable: each
 * {@code with} method returns a changed copy.
 */
public final class Acceptor {

    private final Values values;

    private Acceptor(Values values) {
        this.values = values;
    }

    /**
     * Returns an acceptor that listens on the first free port from 15000 upwards. The acceptor binds to the host part
     * of the node's name, which has the form {@code name@host}.
     */
    public static Acceptor defaults() {
        return new Acceptor(new Values());
    }

    /** Returns an acceptor that listens on exactly the given port. If the port is 0, any free port is used. */
    public static Acceptor onPort(int port) {
        return defaults().with(copy -> copy.port = Checks.port(port, 0));
    }

    /** Sets the address to bind to, such as {@code 0.0.0.0}. */
    public Acceptor withHost(String host) {
        return with(copy -> copy.host = Checks.name(host, "host"));
    }

    /** Sets the host that the {@link Registrar} gives to other nodes. Use this setting for a node behind NAT. */
    public Acceptor withAdvertisedHost(String host) {
        return with(copy -> copy.advertisedHost = Checks.name(host, "host"));
    }

    /** Sets the port that the {@link Registrar} gives to other nodes. Use this setting for a node behind NAT. */
    public Acceptor withAdvertisedPort(int port) {
        return with(copy -> copy.advertisedPort = Checks.port(port, 1));
    }

    /**
     * Sets the cookie, which is the shared secret that other nodes must know to connect to this port. This cookie is
     * used in place of the node's cookie.
     */
    public Acceptor withCookie(String cookie) {
        return with(copy -> copy.cookie = Checks.cookie(cookie));
    }

    /** Sets the TLS settings of this port, in place of the node's TLS settings. */
    public Acceptor withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /**
     * Sets what the nodes that connect to this port may do. These flags override the flags of the node and of any
     * route.
     */
    public Acceptor withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets the network stack, which is the protocol that this port uses. The default is {@code native}. */
    public Acceptor withStack(String stack) {
        return with(copy -> copy.stack = Checks.name(stack, "stack name"));
    }

    /** Returns the port, if one is set. */
    public OptionalInt port() {
        return values.port == null ? OptionalInt.empty() : OptionalInt.of(values.port);
    }

    /** Returns the address to bind to, if one is set. */
    public Optional<String> host() {
        return Optional.ofNullable(values.host);
    }

    /** Returns the host that the {@link Registrar} gives to other nodes, if such a host is set. */
    public Optional<String> advertisedHost() {
        return Optional.ofNullable(values.advertisedHost);
    }

    /** Returns the port that the {@link Registrar} gives to other nodes, if such a port is set. */
    public OptionalInt advertisedPort() {
        return values.advertisedPort == null ? OptionalInt.empty() : OptionalInt.of(values.advertisedPort);
    }

    /** Returns the acceptor's own cookie, or empty if the node's cookie applies. */
    public Optional<String> cookie() {
        return Optional.ofNullable(values.cookie);
    }

    /** Returns the acceptor's own TLS settings, or empty if the node's settings apply. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** Returns the acceptor's own flags, or empty if the flags of a route or of the node apply. */
    public Optional<Flags> flags() {
        return Optional.ofNullable(values.flags);
    }

    /** Returns the name of the network stack that this port uses. */
    public String stack() {
        return values.stack;
    }

    private Acceptor with(Consumer<Values> change) {
        return new Acceptor(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {

        private String stack = Stack.NATIVE;
        private @Nullable Integer port;
        private @Nullable String host;
        private @Nullable String advertisedHost;
        private @Nullable Integer advertisedPort;
        private @Nullable String cookie;
        private @Nullable Tls tls;
        private @Nullable Flags flags;
    }
}
