package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.support.Checks;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.testing.Sequencer;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.Stack;
import io.actorboot.supervision.ApplicationSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Collects a node's settings. */
public final class NodeBuilder implements ActorNode.Builder, BuilderSpi {

    final String name;
    private final Map<String, Object> env = new LinkedHashMap<>();
    private final List<ApplicationSpec> applications = new ArrayList<>();
    Duration callTimeout = Duration.ofSeconds(5);
    Duration drainTimeout = Duration.ofSeconds(10);
    Duration shutdownTimeout = Duration.ofMinutes(3);
    Duration stallThreshold = Duration.ofSeconds(30);
    long ioMemory = Runtime.getRuntime().maxMemory() / 4;

    private @Nullable LogLevel logLevel;
    private @Nullable ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
    private @Nullable TimeSource time;
    private @Nullable Tap tap;
    private @Nullable NetworkSpec network;
    private @Nullable List<Stack.Provider> stacks;
    private @Nullable ClusterSpec cluster;
    private @Nullable NetworkSpec networkOfAdded;
    private final List<Stack.Provider> addedStacks = new ArrayList<>();
    private boolean listensLater;
    private boolean mdcOnDemand;

    public NodeBuilder(String name) {
        this.name = Checks.nodeName(name);
    }

    @Override
    public ActorNode.Builder network(NetworkSpec spec) {
        network = requireNonNull(spec, "network");
        return this;
    }

    @Override
    public Optional<NetworkSpec> networkSpec() {
        return Optional.ofNullable(network);
    }

    @Override
    public void stacks(List<Stack.Provider> providers) {
        stacks = List.copyOf(providers);
    }

    @Override
    public void addStack(Stack.Provider provider) {
        addedStacks.add(provider);
    }

    @Override
    public void networkOfAddedStacks(NetworkSpec spec) {
        networkOfAdded = spec;
    }

    private List<Stack.Provider> providers() {
        List<Stack.Provider> all = new ArrayList<>();
        if (network != null) {
            (stacks != null ? stacks : ServiceLoader.load(Stack.Provider.class, classLoader)).forEach(all::add);
            if (all.stream().noneMatch(provider -> provider.name().equals(Stack.NATIVE))) {
                throw new ActorException("the network needs the dependency io.actorboot:actor-net. Add it.");
            }
        }
        all.addAll(addedStacks);
        return all;
    }

    @Override
    public ActorNode.Builder cluster(ClusterSpec spec) {
        cluster = requireNonNull(spec, "cluster");
        return this;
    }

    @Override
    public Optional<ClusterSpec> clusterSpec() {
        return Optional.ofNullable(cluster);
    }

    @Override
    public ActorNode.Builder copyAs(String other) {
        NodeBuilder copy = new NodeBuilder(other);
        copy.env.putAll(env);
        copy.callTimeout = callTimeout;
        copy.drainTimeout = drainTimeout;
        copy.shutdownTimeout = shutdownTimeout;
        copy.stallThreshold = stallThreshold;
        copy.logLevel = logLevel;
        copy.mdcOnDemand = mdcOnDemand;
        copy.classLoader = classLoader;
        return copy;
    }

    @Override
    public String nodeName() {
        return name;
    }

    @Override
    public void listenLater() {
        listensLater = true;
    }

    @Override
    public ActorNode.Builder callTimeout(Duration timeout) {
        callTimeout = Checks.positive(timeout, "call time-out");
        return this;
    }

    @Override
    public ActorNode.Builder drainTimeout(Duration timeout) {
        drainTimeout = Checks.notNegative(timeout, "drain time-out");
        return this;
    }

    @Override
    public ActorNode.Builder shutdownTimeout(Duration timeout) {
        shutdownTimeout = Checks.positive(timeout, "shutdown time-out");
        return this;
    }

    @Override
    public ActorNode.Builder stallThreshold(Duration threshold) {
        stallThreshold = Checks.positive(threshold, "stall threshold");
        return this;
    }

    @Override
    public ActorNode.Builder ioMemory(long bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("the I/O memory must be positive, but is " + bytes);
        }
        ioMemory = bytes;
        return this;
    }

    @Override
    public ActorNode.Builder logLevel(LogLevel level) {
        logLevel = requireNonNull(level, "level");
        return this;
    }

    @Override
    public ActorNode.Builder mdcOnDemand(boolean onDemand) {
        mdcOnDemand = onDemand;
        return this;
    }

    @Override
    public ActorNode.Builder application(ApplicationSpec application) {
        applications.add(requireNonNull(application, "application"));
        return this;
    }

    @Override
    public ActorNode.Builder env(String key, Object value) {
        env.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
        return this;
    }

    @Override
    public ActorNode.Builder classLoader(ClassLoader loader) {
        classLoader = requireNonNull(loader, "classLoader");
        return this;
    }

    @Override
    public void timeSource(TimeSource source) {
        time = requireNonNull(source, "time");
    }

    @Override
    public void tap(Tap observer) {
        tap = requireNonNull(observer, "tap");
    }

    @Override
    public ActorNode start() {
        NodeThreads threads = new NodeThreads(name, classLoader);
        Engine engine = time instanceof Sequencer sequencer
                ? new SequencedEngine(threads.runners(), sequencer)
                : new SystemEngine(threads);
        NetworkSpec spec = network != null ? network : networkOfAdded;
        LocalNode node = new LocalNode(this, engine, requireNonNullElse(time, engine.time), spec, tap);
        try {
            env.forEach(node.env()::set);
            node.logs().setLevel(logLevel);
            node.setup().fillMdcOnDemand(mdcOnDemand);
            node.network().start(providers(), node.cluster().start());
            if (!listensLater) {
                node.network().listen();
            }
            if (tap != null) {
                tap.starting(node);
            }
            applications.forEach(node.applications()::load);
            applications.forEach(application -> node.applications().start(application.name()));
        } catch (RuntimeException | Error e) {
            node.close();
            throw e;
        }
        return node;
    }
}
