package io.actorboot.spring.internal.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The {@code actor.erlang} properties.
 *
 * @param enabled Whether the node is a peer of Erlang and Elixir nodes. It needs the module actor-erlang.
 * @param cookie Cookie of the Erlang nodes. There is no default.
 * @param match Regular expression for the whole names of the Erlang nodes. It is needed beside a native network, and
 *     otherwise every name matches.
 * @param epmdPort Port of epmd, which must be the same on every host.
 * @param host Address at which to accept Erlang nodes. By default the host of the node's name.
 * @param port Port at which to accept Erlang nodes, or 0 for any free one.
 * @param sslBundle SSL bundle for Erlang nodes that use inet_tls. By default actor.network.ssl-bundle.
 * @param clientAuth Whether to demand a trusted certificate of Erlang nodes that dial. By default
 *     actor.network.client-auth.
 * @param tickTime Time that an Erlang node may be silent, which should be its net_ticktime.
 */
public record ErlangSettings(
        @DefaultValue("false") boolean enabled,
        @Nullable String cookie,
        @Nullable String match,
        @DefaultValue("4369") int epmdPort,
        @Nullable String host,
        @DefaultValue("0") int port,
        @Nullable String sslBundle,
        @Nullable Boolean clientAuth,
        @DefaultValue("60s") Duration tickTime) {

    /** Leaves out the cookie, which is secret. */
    @Override
    public String toString() {
        return "Erlang distribution that is " + (enabled ? "enabled" : "disabled");
    }
}
