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
 * How a node joins Erlang nodes. It runs beside the node's {@link NetworkSpec}, whose mode, limits and TLS count here
 * too, or alone if there is none. Immutable: each {@code with} method returns a changed copy.
 */
public final class ErlangSpec {

    private final ErlangStackSettings settings;

    private ErlangSpec(ErlangStackSettings settings) {
        this.settings = settings;
    }

    /**
     * Returns the settings for the nodes that have this cookie. Whoever has it may end any process here.
     *
     * @throws IllegalArgumentException if it cannot be an Erlang cookie
     */
    public static ErlangSpec of(String cookie) {
        return new ErlangSpec(new ErlangStackSettings(CookieDigests.checkCookie(cookie)));
    }

    /**
     * Sets a regular expression for the whole names of the Erlang nodes. No other is dialled or let in. A node that has
     * a native network too needs one; without that, the default is every name.
     */
    public ErlangSpec withMatch(String pattern) {
        return with(copy -> copy.match = Pattern.compile(pattern));
    }

    /** Sets the port of epmd, which must be the same on every host. The default is 4369. */
    public ErlangSpec withEpmdPort(int port) {
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("the port must be from 1 to 65535, but is " + port);
        }
        return with(copy -> copy.epmdPort = port);
    }

    /** Sets where Erlang nodes are accepted. The default is any free port on the host of the node's name. */
    public ErlangSpec withAcceptor(Acceptor acceptor) {
        return with(copy -> copy.acceptor = acceptor.withStack(ErlangStack.NAME));
    }

    /** Sets the TLS, in place of the network's. The Erlang nodes then need {@code -proto_dist inet_tls}. */
    public ErlangSpec withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets how long a peer may be silent: its {@code net_ticktime}, from a second to a day. The default is 60 s. */
    public ErlangSpec withTickTime(Duration time) {
        if (time.compareTo(Duration.ofSeconds(1)) < 0 || time.compareTo(Duration.ofDays(1)) > 0) {
            throw new IllegalArgumentException("the tick time must be from a second to a day, but is " + time);
        }
        return with(copy -> copy.tickTime = time);
    }

    /** Registers {@link ErlangRecord}s, or sealed interfaces of them, as {@link Network#register(Class...)} does. */
    public ErlangSpec withRecords(Class<?>... types) {
        for (Class<?> type : types) {
            if (!RecordRegistry.isAnnotated(type)) {
                throw new IllegalArgumentException(type.getName() + " is not marked with @ErlangRecord");
            }
        }
        return with(copy -> copy.records =
                Stream.concat(settings.records.stream(), Stream.of(types)).toList());
    }

    /** Has the node that a builder starts join Erlang nodes. Returns that builder. */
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
