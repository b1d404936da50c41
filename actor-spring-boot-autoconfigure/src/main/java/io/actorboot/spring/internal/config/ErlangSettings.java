package io.actorboot.spring.internal.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The {@code actor.erlang} properties.
 *
 * @param enabled Whether the node can connect to Erlang and Elixir nodes. Requires the module actor-erlang.
 * @param cookie Cookie that this node shares with the Erlang nodes. There is no default.
 * @param match Regular expression for the names of the Erlang nodes. This node makes and accepts Erlang connections
 *     only for names that match in full. Required if this node also uses Actor Boot's own network. Otherwise, every
 *     name matches by default.
 * @param epmdPort Port of epmd, the Erlang port mapper. It must be the same on every host.
 * @param host Address at which this node accepts connections from Erlang nodes. By default, the host in this node's
 *     name.
 * @param port Port at which this node accepts connections from Erlang nodes, or 0 for any free port.
 * @param sslBundle Name of the SSL bundle for connections with Erlang nodes, which must then use inet_tls. By default,
 *     the value of actor.network.ssl-bundle.
 * @param clientAuth Whether an Erlang node that connects to this node must present a trusted certificate. By default,
 *     the value of actor.network.client-auth.
 * @param tickTime Time that an Erlang node may send nothing before its connection counts as lost. Set it to the
 *     net_ticktime of the Erlang nodes.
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
