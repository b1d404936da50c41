package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import io.actorboot.spi.transport.Stack;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A port on which a node accepts others. Immutable: each {@code with} method returns a changed copy. */
public final class Acceptor {

    private final Values values;

    private Acceptor(Values values) {
        this.values = values;
    }

    /** Returns an acceptor on the host of the node's name, and on the first free port from 15000. */
    public static Acceptor defaults() {
        return new Acceptor(new Values());
    }

    /** Returns an acceptor on exactly this port, or for 0 on any free one. */
    public static Acceptor onPort(int port) {
        return defaults().with(copy -> copy.port = Checks.port(port, 0));
    }

    /** Sets the address to bind to, such as {@code 0.0.0.0}. */
    public Acceptor withHost(String host) {
        return with(copy -> copy.host = Checks.name(host, "host"));
    }

    /** Sets the host that the registrar tells other nodes, for a node behind NAT. */
    public Acceptor withAdvertisedHost(String host) {
        return with(copy -> copy.advertisedHost = Checks.name(host, "host"));
    }

    /** Sets the port that the registrar tells other nodes, for a node behind NAT. */
    public Acceptor withAdvertisedPort(int port) {
        return with(copy -> copy.advertisedPort = Checks.port(port, 1));
    }

    /** Sets the cookie that peers must prove here, in place of the node's. */
    public Acceptor withCookie(String cookie) {
        return with(copy -> copy.cookie = Checks.cookie(cookie));
    }

    /** Sets the TLS, in place of the node's. */
    public Acceptor withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets what is accepted from peers that come in here, whatever the node or a route says. */
    public Acceptor withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets the network stack that answers here. The default is {@code native}. */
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

    /** Returns the advertised host, if one is set. */
    public Optional<String> advertisedHost() {
        return Optional.ofNullable(values.advertisedHost);
    }

    /** Returns the advertised port, if one is set. */
    public OptionalInt advertisedPort() {
        return values.advertisedPort == null ? OptionalInt.empty() : OptionalInt.of(values.advertisedPort);
    }

    /** Returns the cookie, if it has its own. */
    public Optional<String> cookie() {
        return Optional.ofNullable(values.cookie);
    }

    /** Returns the TLS, if it has its own. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** Returns the flags, if it has its own. */
    public Optional<Flags> flags() {
        return Optional.ofNullable(values.flags);
    }

    /** Returns the name of its network stack. */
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
