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
 * A way to the nodes whose names match a pattern. With a host or a port it is dialled as it is, with a relay it is a
 * proxy route, and otherwise a registrar is asked. Immutable: each {@code with} method returns a changed copy.
 */
public final class NodeRoute {

    private final Values values;

    private NodeRoute(Values values) {
        this.values = values;
    }

    /**
     * Returns a route for the nodes whose whole name matches a regular expression.
     *
     * @throws IllegalArgumentException if it is not one
     */
    public static NodeRoute matching(String pattern) {
        return new NodeRoute(new Values(Pattern.compile(pattern)));
    }

    /** Sets the host to dial. The default is that of the node's name. */
    public NodeRoute withHost(String host) {
        return with(copy -> copy.host = Checks.name(host, "host"));
    }

    /** Sets the port to dial. The default is 15000. */
    public NodeRoute withPort(int port) {
        return with(copy -> copy.port = Checks.port(port, 1));
    }

    /** Sets the weight. Heavier routes are tried first. The default is 0. */
    public NodeRoute withWeight(int weight) {
        return with(copy -> copy.weight = weight);
    }

    /** Sets the cookie to prove, in place of the node's. */
    public NodeRoute withCookie(String cookie) {
        return with(copy -> copy.cookie = Checks.cookie(cookie));
    }

    /** Sets the TLS, in place of the node's. */
    public NodeRoute withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets what is accepted from these nodes, whichever side dials. */
    public NodeRoute withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets the level of the log lines about the connections to these nodes. */
    public NodeRoute withLogLevel(LogLevel level) {
        return with(copy -> copy.logLevel = requireNonNull(level, "level"));
    }

    /** Sets the registrar to ask, in place of the node's. A host or port of this route replaces that in its answer. */
    public NodeRoute withRegistrar(Registrar registrar) {
        return with(copy -> copy.registrar = requireNonNull(registrar, "registrar"));
    }

    /** Sets the network stack that speaks to these nodes. */
    public NodeRoute withStack(String stack) {
        return with(copy -> copy.stack = Checks.name(stack, "stack name"));
    }

    /** Has what this node sends to a process or topic of one name there reach the one with another. */
    public NodeRoute withNameMapping(String here, String there) {
        Map<String, String> names = new HashMap<>(values.names);
        names.put(Checks.name(here, "name"), Checks.name(there, "name"));
        return with(copy -> copy.names = Map.copyOf(names));
    }

    /** Makes this a proxy route, through a node that accepts {@link Flag#RELAY} from this one. */
    public NodeRoute withRelay(String nodeName) {
        return with(copy -> copy.relay = Checks.nodeName(nodeName));
    }

    /** Sets how many relays a connection may pass through, from 1 to 255. The default is 8. */
    public NodeRoute withMaxHops(int hops) {
        return with(copy -> copy.maxHops = (int) Checks.within(hops, 1, 255, "hop limit"));
    }

    /** Returns the pattern. */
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

    /** Returns the log level, if one is set. */
    public Optional<LogLevel> logLevel() {
        return Optional.ofNullable(values.logLevel);
    }

    /** Returns the registrar, if it has its own. */
    public Optional<Registrar> registrar() {
        return Optional.ofNullable(values.registrar);
    }

    /** Returns the name of the network stack, if one is set. */
    public Optional<String> stack() {
        return Optional.ofNullable(values.stack);
    }

    /** Returns the names there, by the names here. */
    public Map<String, String> names() {
        return values.names;
    }

    /** Returns the relay, if this is a proxy route. */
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
