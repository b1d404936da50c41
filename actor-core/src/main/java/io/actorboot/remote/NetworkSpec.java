package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a node takes part in a network, for {@link ActorNode.Builder#network}. It needs the module {@code actor-net}.
 * Immutable: each {@code with} method returns a changed copy.
 */
public final class NetworkSpec {

    private static final int MEGABYTE = 1 << 20;

    private final Values values;

    private NetworkSpec(Values values) {
        this.values = values;
    }

    /** Returns a network that dials and accepts the nodes that have this cookie. Use a long and random one. */
    public static NetworkSpec enabled(String cookie) {
        return new NetworkSpec(new Values(Network.Mode.ENABLED, Checks.cookie(cookie)));
    }

    /** Returns a network that dials, but opens no port and is not registered. */
    public static NetworkSpec hidden(String cookie) {
        return new NetworkSpec(new Values(Network.Mode.HIDDEN, Checks.cookie(cookie)));
    }

    /** Adds an acceptor. A node with none has {@link Acceptor#defaults()}. */
    public NetworkSpec withAcceptor(Acceptor acceptor) {
        if (values.mode == Network.Mode.HIDDEN) {
            throw new IllegalArgumentException("a hidden node accepts nothing, and so can have no acceptor");
        }
        return with(copy -> copy.acceptors = plus(values.acceptors, acceptor));
    }

    /** Adds a route. */
    public NetworkSpec withRoute(NodeRoute route) {
        return with(copy -> copy.routes = plus(values.routes, route));
    }

    /** Replaces the embedded registrar. */
    public NetworkSpec withRegistrar(Registrar registrar) {
        return with(copy -> copy.registrar = requireNonNull(registrar, "registrar"));
    }

    /** Sets the TLS of every acceptor and route that has none of its own. The node then opens no socket without TLS. */
    public NetworkSpec withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets what is accepted from peers, unless an acceptor or a route says otherwise. */
    public NetworkSpec withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets the compression of what this node sends. By default there is none. */
    public NetworkSpec withCompression(Compression compression) {
        return with(copy -> copy.compression = requireNonNull(compression, "compression"));
    }

    /** {@linkplain Network#register(Class...) Registers} types before the first message can come. */
    public NetworkSpec withMessages(Class<?>... types) {
        return with(copy -> copy.messages =
                Stream.concat(values.messages.stream(), List.of(types).stream()).toList());
    }

    /** Has a codec encode every value that is not built in, so that no type needs to be registered. */
    public NetworkSpec withCodec(Codec<Object> codec) {
        return with(copy -> copy.codec = requireNonNull(codec, "codec"));
    }

    /** Sets how many TCP links, from 1 to 16, a connection has. The default is 3. */
    public NetworkSpec withLinks(int links) {
        return with(copy -> copy.links = (int) Checks.within(links, 1, 16, "number of links"));
    }

    /** Sets how far apart heartbeats are, and how many a peer may miss. The default is 5 seconds and three. */
    public NetworkSpec withHeartbeat(Duration interval, int misses) {
        Checks.within(Checks.positive(interval, "heartbeat interval").toMillis(), 10, 3_600_000, "heartbeat in ms");
        return with(copy -> {
            copy.heartbeat = interval;
            copy.missedHeartbeats = (int) Checks.positive(misses, "number of missed heartbeats");
        });
    }

    /** Sets the size of the largest message, before compression, from 64 KB to 1 GB. The default is 16 MB. */
    public NetworkSpec withMaxMessageSize(long bytes) {
        return with(copy ->
                copy.maxMessageSize = (int) Checks.within(bytes, 1 << 16, 1 << 30, "size of the largest message"));
    }

    /** Sets how many bytes may wait to be written to one peer, at least 64 KB. The default is 32 MB. */
    public NetworkSpec withMaxQueuedBytes(long bytes) {
        return with(copy -> copy.maxQueuedBytes = Checks.within(bytes, 1 << 16, 1L << 40, "number of queued bytes"));
    }

    /** Sets whether what this node spawns or starts on others gets its environment. By default it does not. */
    public NetworkSpec withSharedEnv(boolean shared) {
        return with(copy -> copy.sharedEnv = shared);
    }

    /** Returns the mode. */
    public Network.Mode mode() {
        return values.mode;
    }

    /** Returns the cookie that the node starts with. */
    public String cookie() {
        return values.cookie;
    }

    /** Returns the acceptors that were added. */
    public List<Acceptor> acceptors() {
        return values.acceptors;
    }

    /** Returns the routes that the node starts with. */
    public List<NodeRoute> routes() {
        return values.routes;
    }

    /** Returns the registrar, if one is set. */
    public Optional<Registrar> registrar() {
        return Optional.ofNullable(values.registrar);
    }

    /** Returns the TLS, if one is set. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** Returns the flags. */
    public Flags flags() {
        return values.flags;
    }

    /** Returns the compression. */
    public Compression compression() {
        return values.compression;
    }

    /** Returns the types that are registered at the start. */
    public List<Class<?>> messages() {
        return values.messages;
    }

    /** Returns the codec, if one is set. */
    public Optional<Codec<Object>> codec() {
        return Optional.ofNullable(values.codec);
    }

    /** Returns how many links a connection has. */
    public int links() {
        return values.links;
    }

    /** Returns how far apart heartbeats are. */
    public Duration heartbeat() {
        return values.heartbeat;
    }

    /** Returns how many heartbeats a peer may miss. */
    public int missedHeartbeats() {
        return values.missedHeartbeats;
    }

    /** Returns the size of the largest message. */
    public int maxMessageSize() {
        return values.maxMessageSize;
    }

    /** Returns how many bytes may wait to be written to one peer. */
    public long maxQueuedBytes() {
        return values.maxQueuedBytes;
    }

    /** Returns whether the environment goes along with remote spawns and starts. */
    public boolean sharedEnv() {
        return values.sharedEnv;
    }

    private static <T> List<T> plus(List<T> list, T item) {
        return Stream.concat(list.stream(), Stream.of(requireNonNull(item))).toList();
    }

    private NetworkSpec with(Consumer<Values> change) {
        return new NetworkSpec(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {

        private final Network.Mode mode;
        private final String cookie;
        private List<Acceptor> acceptors = List.of();
        private List<NodeRoute> routes = List.of();
        private List<Class<?>> messages = List.of();
        private Flags flags = Flags.defaults();
        private Compression compression = Compression.of(Compression.Algorithm.NONE);
        private int links = 3;
        private Duration heartbeat = Duration.ofSeconds(5);
        private int missedHeartbeats = 3;
        private int maxMessageSize = 16 * MEGABYTE;
        private long maxQueuedBytes = 32L * MEGABYTE;
        private boolean sharedEnv;
        private @Nullable Registrar registrar;
        private @Nullable Tls tls;
        private @Nullable Codec<Object> codec;

        Values(Network.Mode mode, String cookie) {
            this.mode = mode;
            this.cookie = cookie;
        }
    }
}
