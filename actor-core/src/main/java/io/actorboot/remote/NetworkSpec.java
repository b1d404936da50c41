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
 * The settings with which a node communicates with other nodes. Pass the spec to {@link ActorNode.Builder#network}. The
 * network needs the module {@code actor-net}.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
 */
public final class NetworkSpec {

    private static final int MEGABYTE = 1 << 20;

    private final Values values;

    private NetworkSpec(Values values) {
        this.values = values;
    }

    /**
     * Returns the spec of a node that connects to other nodes and accepts connections from them.
     *
     * @param cookie the secret that the nodes must share. Use a long, random value.
     */
    public static NetworkSpec enabled(String cookie) {
        return new NetworkSpec(new Values(Network.Mode.ENABLED, Checks.cookie(cookie)));
    }

    /**
     * Returns the spec of a node that connects to other nodes, but opens no port and does not register with the
     * {@link Registrar}.
     *
     * @param cookie the secret that the nodes must share. Use a long, random value.
     */
    public static NetworkSpec hidden(String cookie) {
        return new NetworkSpec(new Values(Network.Mode.HIDDEN, Checks.cookie(cookie)));
    }

    /**
     * Adds a port on which the node accepts connections. If you add no acceptor, the node uses
     * {@link Acceptor#defaults()}.
     */
    public NetworkSpec withAcceptor(Acceptor acceptor) {
        if (values.mode == Network.Mode.HIDDEN) {
            throw new IllegalArgumentException("a hidden node accepts nothing, and so can have no acceptor");
        }
        return with(copy -> copy.acceptors = plus(values.acceptors, acceptor));
    }

    /** Adds a route, which says how to reach the nodes whose names match a pattern. */
    public NetworkSpec withRoute(NodeRoute route) {
        return with(copy -> copy.routes = plus(values.routes, route));
    }

    /** Sets the registrar that looks up the addresses of nodes, in place of the default embedded registrar. */
    public NetworkSpec withRegistrar(Registrar registrar) {
        return with(copy -> copy.registrar = requireNonNull(registrar, "registrar"));
    }

    /**
     * Sets the TLS settings for every acceptor and route that has no TLS settings of its own. All connections between
     * this node and other nodes then use TLS. The default embedded registrar does not use TLS.
     */
    public NetworkSpec withTls(Tls tls) {
        return with(copy -> copy.tls = requireNonNull(tls, "tls"));
    }

    /** Sets what other nodes may do on this node. The flags of an acceptor or a route override these flags. */
    public NetworkSpec withFlags(Flags flags) {
        return with(copy -> copy.flags = requireNonNull(flags, "flags"));
    }

    /** Sets how the messages that this node sends are compressed. By default, messages are not compressed. */
    public NetworkSpec withCompression(Compression compression) {
        return with(copy -> copy.compression = requireNonNull(compression, "compression"));
    }

    /**
     * {@linkplain Network#register(Class...) Registers} types when the node starts, before the first message from
     * another node can arrive.
     */
    public NetworkSpec withMessages(Class<?>... types) {
        return with(copy -> copy.messages =
                Stream.concat(values.messages.stream(), List.of(types).stream()).toList());
    }

    /**
     * Sets one codec for all your own types, including records, and for every other type that has no built-in
     * serialization. You then do not need to register these types.
     *
     * <p>Exceptions do not use this codec. Register an exception's class if the exception must keep its class on the
     * other node.
     */
    public NetworkSpec withCodec(Codec<Object> codec) {
        return with(copy -> copy.codec = requireNonNull(codec, "codec"));
    }

    /** Sets how many TCP links each connection to another node uses, from 1 to 16. The default is 3. */
    public NetworkSpec withLinks(int links) {
        return with(copy -> copy.links = (int) Checks.within(links, 1, 16, "number of links"));
    }

    /**
     * Sets the time between heartbeats, and how many heartbeats another node may miss before the connection is closed.
     * The defaults are 5 seconds and 3 heartbeats.
     */
    public NetworkSpec withHeartbeat(Duration interval, int misses) {
        Checks.within(Checks.positive(interval, "heartbeat interval").toMillis(), 10, 3_600_000, "heartbeat in ms");
        return with(copy -> {
            copy.heartbeat = interval;
            copy.missedHeartbeats = (int) Checks.positive(misses, "number of missed heartbeats");
        });
    }

    /** Sets the maximum size of a message before compression, from 64 KB to 1 GB. The default is 16 MB. */
    public NetworkSpec withMaxMessageSize(long bytes) {
        return with(copy ->
                copy.maxMessageSize = (int) Checks.within(bytes, 1 << 16, 1 << 30, "size of the largest message"));
    }

    /**
     * Sets how many bytes may wait to be written to each other node. The limit must be at least 64 KB. The default is
     * 32 MB.
     */
    public NetworkSpec withMaxQueuedBytes(long bytes) {
        return with(copy -> copy.maxQueuedBytes = Checks.within(bytes, 1 << 16, 1L << 40, "number of queued bytes"));
    }

    /**
     * Sets whether this node passes its {@linkplain io.actorboot.ProcessEnv environment} on to the processes that it
     * spawns and the applications that it starts on other nodes. The default is false.
     */
    public NetworkSpec withSharedEnv(boolean shared) {
        return with(copy -> copy.sharedEnv = shared);
    }

    /** Returns whether the node also accepts connections, or only connects to other nodes. */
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

    /** Returns the node's TLS settings, if they are set. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** Returns what other nodes may do on this node, unless an acceptor or a route has its own flags. */
    public Flags flags() {
        return values.flags;
    }

    /** Returns how the messages that this node sends are compressed. */
    public Compression compression() {
        return values.compression;
    }

    /** Returns the types that are registered at the start. */
    public List<Class<?>> messages() {
        return values.messages;
    }

    /** Returns the codec for all types that have no built-in serialization, if such a codec is set. */
    public Optional<Codec<Object>> codec() {
        return Optional.ofNullable(values.codec);
    }

    /** Returns how many TCP links each connection to another node uses. */
    public int links() {
        return values.links;
    }

    /** Returns the time between heartbeats. */
    public Duration heartbeat() {
        return values.heartbeat;
    }

    /** Returns how many heartbeats another node may miss before the connection is closed. */
    public int missedHeartbeats() {
        return values.missedHeartbeats;
    }

    /** Returns the maximum size of a message in bytes, before compression. */
    public int maxMessageSize() {
        return values.maxMessageSize;
    }

    /** Returns how many bytes may wait to be written to each other node. */
    public long maxQueuedBytes() {
        return values.maxQueuedBytes;
    }

    /**
     * Returns whether this node passes its environment on to the processes and applications that it starts on other
     * nodes.
     */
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
