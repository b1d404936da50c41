package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import io.actorboot.log.LogLevel;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Says how to reach the nodes whose names match a pattern.
 *
 * <p>The first of these rules that applies decides how the route reaches a node:
 *
 * <ol>
 *   <li>If the route has a relay, it is a proxy route, and the connection passes through the relay node.
 *   <li>If the route has its own {@link Registrar}, this node asks that registrar for the address.
 *   <li>If the route has a host or a port, this node connects to that address directly.
 *   <li>Otherwise, this node asks its own registrar for the address.
 * </ol>
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
 */
public final class NodeRoute {

    private final Values values;

    private NodeRoute(Values values) {
        this.values = values;
    }

    /**
     * Returns a route for the nodes whose whole name matches a regular expression.
     *
     * @throws IllegalArgumentException if the pattern is not a valid regular expression
     */
    public static NodeRoute matching(String pattern) {
        return new NodeRoute(new Values(Pattern.compile(pattern)));
    }

    /** Sets the host to connect to. The default is the part of the other node's name after the {@code @}. */
    public NodeRoute withHost(String host) {
        return with(copy -> copy.host = Checks.name(host, "host"));
    }

    /** Sets the port to connect to. The default is 15000. */
    public NodeRoute withPort(int port) {
        return with(copy -> copy.port = Checks.port(port, 1));
    }

    /** Sets the route's weight. Routes with a higher weight are tried first. The default is 0. */
    public NodeRoute withWeight(int weight) {
        return with(copy -> copy.weight = weight);
    }

    /**
     * Sets the cookie, which is the shared secret, for connecting to the matching nodes. This cookie is used in place
     * of this node's own cookie.
     */
    public NodeRoute withCookie(String cookie) {
        return with(copy -> copy.cookie = Checks.cookie(cookie));
    }

    /** Sets the TLS settings for connecting to the matching nodes, in place of this node's own settings. */
    public NodeRoute withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets what the matching nodes may do on this node, no matter which side has opened the connection. */
    public NodeRoute withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets the log level for the connections to the matching nodes. */
    public NodeRoute withLogLevel(LogLevel level) {
        return with(copy -> copy.logLevel = requireNonNull(level, "level"));
    }

    /**
     * Sets the registrar that looks up the matching nodes, in place of this node's own registrar. If this route also
     * has a host or a port, that host or port replaces the one in the registrar's answer.
     */
    public NodeRoute withRegistrar(Registrar registrar) {
        return with(copy -> copy.registrar = requireNonNull(registrar, "registrar"));
    }

    /** Sets the network stack, which is the protocol to use with the matching nodes. The default is {@code native}. */
    public NodeRoute withStack(String stack) {
        return with(copy -> copy.stack = Checks.name(stack, "stack name"));
    }

    /**
     * Redirects what this node sends to a process name or a topic name on the matching nodes.
     *
     * @param here the name that the code on this node uses
     * @param there the name that the process or the topic has on the matching nodes
     */
    public NodeRoute withNameMapping(String here, String there) {
        Map<String, String> names = new HashMap<>(values.names);
        names.put(Checks.name(here, "name"), Checks.name(there, "name"));
        return with(copy -> copy.names = Map.copyOf(names));
    }

    /**
     * Makes this route a proxy route, which reaches the matching nodes through the given relay node. The relay node
     * must give this node the permission {@link Flag#RELAY}.
     */
    public NodeRoute withRelay(String nodeName) {
        return with(copy -> copy.relay = Checks.nodeName(nodeName));
    }

    /** Sets how many relays a connection may pass through, from 1 to 255. The default is 8. */
    public NodeRoute withMaxHops(int hops) {
        return with(copy -> copy.maxHops = (int) Checks.within(hops, 1, 255, "hop limit"));
    }

    /** Returns the regular expression that the name of a node must match. */
    public String pattern() {
        return values.pattern.pattern();
    }

    /** Returns whether the pattern matches the whole of a node's name. */
    public boolean matches(String nodeName) {
        return values.pattern.matcher(nodeName).matches();
    }

    /** Returns the host, if one is set. */
    public Optional<String> host() {
        return Optional.ofNullable(values.host);
    }

    /** Returns the port, if one is set. */
    public OptionalInt port() {
        return values.port == null ? OptionalInt.empty() : OptionalInt.of(values.port);
    }

    /** Returns the weight. */
    public int weight() {
        return values.weight;
    }

    /** Returns the route's own cookie, if a cookie is set. */
    public Optional<String> cookie() {
        return Optional.ofNullable(values.cookie);
    }

    /** Returns the route's own TLS settings, if they are set. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** Returns the route's own flags, if they are set. */
    public Optional<Flags> flags() {
        return Optional.ofNullable(values.flags);
    }

    /** Returns the log level, if one is set. */
    public Optional<LogLevel> logLevel() {
        return Optional.ofNullable(values.logLevel);
    }

    /** Returns the route's own registrar, if a registrar is set. */
    public Optional<Registrar> registrar() {
        return Optional.ofNullable(values.registrar);
    }

    /** Returns the name of the network stack, if one is set. */
    public Optional<String> stack() {
        return Optional.ofNullable(values.stack);
    }

    /**
     * Returns the {@linkplain #withNameMapping name mappings}. Each key is a name that this node uses, and its value is
     * the name on the matching nodes.
     */
    public Map<String, String> names() {
        return values.names;
    }

    /** Returns the name of the relay node, or empty if this route is not a proxy route. */
    public Optional<String> relay() {
        return Optional.ofNullable(values.relay);
    }

    /** Returns how many relays a connection may pass through. */
    public int maxHops() {
        return values.maxHops;
    }

    @Override
    public String toString() {
        return "the route '" + pattern() + "'";
    }

    private NodeRoute with(Consumer<Values> change) {
        Values copy = values.with(change);
        if (copy.relay != null
                && (copy.host != null || copy.port != null || copy.tls != null || copy.registrar != null)) {
            throw new IllegalArgumentException(this + " goes through a relay, and so can have no host, port, TLS or "
                    + "registrar. Set those on a route to the relay.");
        }
        return new NodeRoute(copy);
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {

        private final Pattern pattern;
        private int weight;
        private int maxHops = 8;
        private Map<String, String> names = Map.of();
        private @Nullable String host;
        private @Nullable Integer port;
        private @Nullable String cookie;
        private @Nullable Tls tls;
        private @Nullable Flags flags;
        private @Nullable LogLevel logLevel;
        private @Nullable Registrar registrar;
        private @Nullable String stack;
        private @Nullable String relay;

        Values(Pattern pattern) {
            this.pattern = pattern;
        }
    }
}
