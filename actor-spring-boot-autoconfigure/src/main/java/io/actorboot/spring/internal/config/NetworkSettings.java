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
 * @param mode Whether the node dials other nodes (hidden), and also accepts them (enabled). In a cluster the default is
 *     enabled.
 * @param cookie Secret that all nodes share. There is no default. Use a long and random one.
 * @param acceptors Ports on which to accept nodes. By default one, on the host of the node's name and the first free
 *     port from 15000.
 * @param routes Ways to the nodes whose names match a pattern, which are tried before the registrar.
 * @param registrar Settings of the embedded registrar.
 * @param sslBundle SSL bundle of every acceptor and route that names none.
 * @param clientAuth Whether acceptors demand a trusted certificate of those who dial.
 * @param selfSigned Whether to use TLS with a certificate that is made at the start. For development.
 * @param skipVerification Whether to trust any certificate of a node that is dialled. For development.
 * @param flags What this node accepts from its peers.
 * @param allowSpawn Nodes that may spawn each component or factory here, or "*" for all.
 * @param allowApplicationStart Nodes that may start each application here, or "*" for all.
 * @param shareEnv Whether what this node spawns or starts on others gets its environment.
 * @param propagateAuthentication Whether the name and the authorities of a message's sender reach a handler on another
 *     node. Credentials never do. Set it on all nodes.
 * @param messagePackages Packages to scan for @RemoteMessage, besides the application's own.
 * @param compression Compression of what this node sends.
 * @param links Number of TCP links in a connection.
 * @param heartbeat Time between heartbeats.
 * @param missedHeartbeats Number of heartbeats that a peer may miss before its connection ends.
 * @param maxMessageSize Size of the largest message that this node takes, before compression.
 * @param maxQueuedBytes Size of what may wait to be written to one peer.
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
     * @param port Port of the embedded registrar, which must be the same on every host.
     * @param serve Whether this node may serve the embedded registrar for its host.
     */
    public record RegistrarSettings(
            @DefaultValue("4499") int port,
            @DefaultValue("true") boolean serve) {}

    /**
     * What a node accepts from a peer. Null leaves it as it would be.
     *
     * @param spawn Whether peers may spawn what allow-spawn lists. By default true.
     * @param applicationStart Whether peers may start what allow-application-start lists. By default true.
     * @param management Whether peers may kill, signal and stop processes, and manage supervisors and pools. By default
     *     false.
     * @param inspection Whether peers may inspect processes and read the Observer's views. By default false.
     * @param relay Whether peers may connect to other nodes through this one. By default false.
     * @param confirmedDelivery Whether peers get receipts for confirmed sends and replies. By default true.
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
     * @param algorithm Algorithm that compresses what this node sends: none, lz4, zlib or gzip.
     * @param level Level of compression, from 1 (fastest) to 9 (smallest). By default 1 for lz4, and else 6.
     * @param threshold Size from which a message is compressed.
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
