package io.actorboot.spring.internal.config;

import io.actorboot.log.LogLevel;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code actor.network} properties.
 *
 * @param mode Whether the node has no network (disabled), only opens connections to other nodes (hidden), or also
 *     accepts connections from other nodes (enabled). In a cluster, the default is enabled.
 * @param cookie Secret that all nodes share, and that a node must know to connect. There is no default. Use a long
 *     random value.
 * @param acceptors Addresses at which this node accepts connections from other nodes. By default, the node has one
 *     acceptor, which uses the host in the node's name and the first free port from 15000.
 * @param routes Routes that say how to connect to the nodes whose names match a pattern. A route with a host or a port
 *     is tried before the registrar is asked.
 * @param registrar Settings of the embedded registrar.
 * @param sslBundle Name of the SSL bundle for connections between nodes. An acceptor or a route can name its own bundle
 *     instead.
 * @param clientAuth Whether a node that connects to this node must present a trusted certificate.
 * @param selfSigned Whether to use TLS with a self-signed certificate that is created at start-up. Use it only for
 *     development.
 * @param skipVerification Whether to trust any certificate when this node connects to another node. Use it only for
 *     development.
 * @param flags What other nodes may do on this node.
 * @param allowSpawn Nodes that may spawn processes on this node. Each key is the name of a component, or a name that
 *     was passed to node.registerFactory. Each value is a list of node names, or "*" for all nodes.
 * @param allowApplicationStart Nodes that may start an application on this node. Each key is the name of an
 *     application. Each value is a list of node names, or "*" for all nodes.
 * @param shareEnv Whether to pass the environment entries along when this node spawns a process or starts an
 *     application on another node.
 * @param propagateAuthentication Whether a message to another node carries the current Spring Security user's name and
 *     authorities, so that the handler sees them. Credentials are never sent. Set the property on all nodes.
 * @param messagePackages Packages to scan for @RemoteMessage types, in addition to the application's own packages.
 * @param compression Compression of the messages that this node sends.
 * @param links Number of TCP links that make up the connection to one other node.
 * @param heartbeat Time between the heartbeats on a connection to another node.
 * @param missedHeartbeats Number of heartbeats that another node may miss before this node closes the connection.
 * @param maxMessageSize Maximum size of a message that this node accepts from another node, measured before
 *     compression.
 * @param maxQueuedBytes Maximum total size of the messages that may wait to be sent to one other node.
 */
public record NetworkSettings(
        @DefaultValue("disabled") Network.Mode mode,
        @Nullable String cookie,
        @DefaultValue List<AcceptorSettings> acceptors,
        @DefaultValue List<NodeRouteSettings> routes,
        @DefaultValue RegistrarSettings registrar,
        @Nullable String sslBundle,
        @DefaultValue("false") boolean clientAuth,
        @DefaultValue("false") boolean selfSigned,
        @DefaultValue("false") boolean skipVerification,
        @DefaultValue FlagSettings flags,
        @DefaultValue Map<String, List<String>> allowSpawn,
        @DefaultValue Map<String, List<String>> allowApplicationStart,
        @DefaultValue("false") boolean shareEnv,
        @DefaultValue("false") boolean propagateAuthentication,
        @DefaultValue List<String> messagePackages,
        @DefaultValue CompressionSettings compression,
        @DefaultValue("3") int links,
        @DefaultValue("5s") Duration heartbeat,
        @DefaultValue("3") int missedHeartbeats,
        @DefaultValue("16MB") DataSize maxMessageSize,
        @DefaultValue("32MB") DataSize maxQueuedBytes) {

    /** Leaves out the cookies, which are secret. */
    @Override
    public String toString() {
        return "a network that is " + mode;
    }

    /** One entry of {@code actor.network.acceptors}. A null value means that the node's setting applies. */
    public record AcceptorSettings(
            @Nullable String host,
            @Nullable Integer port,
            @Nullable String advertisedHost,
            @Nullable Integer advertisedPort,
            @Nullable String cookie,
            @Nullable String sslBundle,
            @Nullable Boolean clientAuth,
            @Nullable FlagSettings flags,
            @Nullable String stack) {}

    /** One entry of {@code actor.network.routes}. A null value means that the node's setting applies. */
    public record NodeRouteSettings(
            @Nullable String match,
            @Nullable String host,
            @Nullable Integer port,
            @DefaultValue("0") int weight,
            @Nullable String cookie,
            @Nullable String sslBundle,
            @Nullable String serverName,
            @Nullable FlagSettings flags,
            @Nullable LogLevel logLevel,
            @Nullable String registrar,
            @Nullable String stack,
            @DefaultValue Map<String, String> names,
            @Nullable String relay,
            @Nullable Integer maxHops) {}

    /**
     * Settings of the embedded registrar.
     *
     * @param port Port of the embedded registrar, through which nodes find each other. It must be the same on every
     *     host.
     * @param serve Whether this node may run the embedded registrar's server for its host.
     */
    public record RegistrarSettings(
            @DefaultValue("4499") int port,
            @DefaultValue("true") boolean serve) {}

    /**
     * What other nodes may do on a node. A null value leaves the flag unchanged.
     *
     * @param spawn Whether other nodes may spawn the components and factories that actor.network.allow-spawn lists. By
     *     default, true.
     * @param applicationStart Whether other nodes may start the applications that actor.network.allow-application-start
     *     lists. By default, true.
     * @param management Whether other nodes may kill, signal and stop this node's processes, and manage its supervisors
     *     and pools. By default, false.
     * @param inspection Whether other nodes may inspect this node's processes, and show this node in their Observer. By
     *     default, false.
     * @param relay Whether other nodes may use this node as a relay to connect to further nodes. By default, false.
     * @param confirmedDelivery Whether this node sends a receipt when another node asks to have a message or a reply
     *     confirmed. By default, true.
     */
    public record FlagSettings(
            @Nullable Boolean spawn,
            @Nullable Boolean applicationStart,
            @Nullable Boolean management,
            @Nullable Boolean inspection,
            @Nullable Boolean relay,
            @Nullable Boolean confirmedDelivery) {

        public Flags over(Flags base) {
            Flags flags = base;
            for (Flag flag : Flag.values()) {
                Boolean set = switch (flag) {
                    case SPAWN -> spawn;
                    case APPLICATION_START -> applicationStart;
                    case MANAGEMENT -> management;
                    case INSPECTION -> inspection;
                    case RELAY -> relay;
                    case CONFIRMED_DELIVERY -> confirmedDelivery;
                };
                flags = set == null ? flags : flags.with(flag, set);
            }
            return flags;
        }
    }

    /**
     * The compression of what a node sends.
     *
     * @param algorithm Algorithm that compresses the messages that this node sends to other nodes: none, lz4, zlib or
     *     gzip.
     * @param level Compression level, from 1 (fastest) to 9 (smallest). By default, 1 for lz4 and 6 for the other
     *     algorithms.
     * @param threshold Minimum size that a message must have to be compressed.
     */
    public record CompressionSettings(
            @DefaultValue("none") Compression.Algorithm algorithm,
            @Nullable Integer level,
            @DefaultValue("1024B") DataSize threshold) {

        public Compression toCompression() {
            Compression compression =
                    Compression.of(algorithm).withThreshold(Math.clamp(threshold.toBytes(), -1, Integer.MAX_VALUE));
            return level == null ? compression : compression.withLevel(level);
        }
    }
}
