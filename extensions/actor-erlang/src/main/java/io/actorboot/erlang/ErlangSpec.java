package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.erlang.internal.stack.ErlangStack;
import io.actorboot.erlang.internal.stack.ErlangStackSettings;
import io.actorboot.erlang.internal.term.RecordRegistry;
import io.actorboot.erlang.internal.wire.CookieDigests;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.Tls;
import io.actorboot.spi.BuilderSpi;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The settings with which a node connects to Erlang and Elixir nodes. Apply the settings with {@link #addTo}.
 *
 * <p>The node does not need a {@link NetworkSpec}. If the node has a {@code NetworkSpec}, its mode, limits and TLS
 * settings also apply to the connections with Erlang nodes.
 *
 * <p>Immutable: each {@code with} method returns a changed copy.
 */
public final class ErlangSpec {

    private final ErlangStackSettings settings;

    private ErlangSpec(ErlangStackSettings settings) {
        this.settings = settings;
    }

    /**
     * Returns the default settings for connecting to the Erlang nodes that have the given cookie. Keep the cookie
     * secret, because anyone who has the cookie can end any process on this node.
     *
     * @throws IllegalArgumentException if the text is not a valid Erlang cookie
     */
    public static ErlangSpec of(String cookie) {
        return new ErlangSpec(new ErlangStackSettings(CookieDigests.checkCookie(cookie)));
    }

    /**
     * Sets a regular expression that the whole name of an Erlang node must match. This node neither connects to nor
     * accepts an Erlang node whose name does not match.
     *
     * <p>If this node also has a {@link NetworkSpec}, you must set the expression, so that the node can tell Erlang
     * nodes from Actor Boot nodes. Without a {@code NetworkSpec}, the expression is optional, and every name matches by
     * default.
     */
    public ErlangSpec withMatch(String pattern) {
        return with(copy -> copy.match = Pattern.compile(pattern));
    }

    /** Sets the port of epmd, the Erlang port mapper. The port must be the same on every host. The default is 4369. */
    public ErlangSpec withEpmdPort(int port) {
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("the port must be from 1 to 65535, but is " + port);
        }
        return with(copy -> copy.epmdPort = port);
    }

    /**
     * Sets the address at which this node accepts connections from Erlang nodes. The default is any free port on this
     * node's host, which is the part of its name after the {@code @}.
     */
    public ErlangSpec withAcceptor(Acceptor acceptor) {
        return with(copy -> copy.acceptor = acceptor.withStack(ErlangStack.NAME));
    }

    /**
     * Sets the TLS settings for connections with Erlang nodes. They replace the TLS settings of the node's
     * {@link NetworkSpec}. With TLS, the Erlang nodes must be started with {@code -proto_dist inet_tls}.
     */
    public ErlangSpec withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /**
     * Sets how long an Erlang node may send nothing before its connection counts as lost. Use the {@code net_ticktime}
     * of the Erlang nodes. The time must be from one second to one day. The default is 60 seconds.
     */
    public ErlangSpec withTickTime(Duration time) {
        if (time.compareTo(Duration.ofSeconds(1)) < 0 || time.compareTo(Duration.ofDays(1)) > 0) {
            throw new IllegalArgumentException("the tick time must be from a second to a day, but is " + time);
        }
        return with(copy -> copy.tickTime = time);
    }

    /**
     * Registers records that are marked {@link ErlangRecord}, so that they can be exchanged with Erlang nodes. You can
     * also give a sealed interface of such records. {@link Network#register(Class...)} does the same on a running node.
     */
    public ErlangSpec withRecords(Class<?>... types) {
        for (Class<?> type : types) {
            if (!RecordRegistry.isAnnotated(type)) {
                throw new IllegalArgumentException(type.getName() + " is not marked with @ErlangRecord");
            }
        }
        return with(copy -> copy.records =
                Stream.concat(settings.records.stream(), Stream.of(types)).toList());
    }

    /** Adds these settings to the builder of a node, and returns the same builder. */
    public ActorNode.Builder addTo(ActorNode.Builder builder) {
        BuilderSpi inside = BuilderSpi.of(builder);
        inside.networkOfAddedStacks(NetworkSpec.enabled(settings.cookie));
        inside.addStack(new ErlangStack.Provider(settings, inside));
        return builder;
    }

    private ErlangSpec with(Consumer<ErlangStackSettings> change) {
        ErlangStackSettings copy = settings.copy();
        change.accept(copy);
        return new ErlangSpec(copy);
    }
}
