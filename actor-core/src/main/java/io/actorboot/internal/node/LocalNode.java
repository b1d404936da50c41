package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.NodeStats;
import io.actorboot.ProcessEnv;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Group;
import io.actorboot.cron.Cron;
import io.actorboot.internal.cluster.NodeCluster;
import io.actorboot.internal.contract.ContractProxy;
import io.actorboot.internal.cron.CronTable;
import io.actorboot.internal.group.Groups;
import io.actorboot.internal.group.StartNotices;
import io.actorboot.internal.inspect.LocalNodeInspector;
import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.logging.MdcOnDemand;
import io.actorboot.internal.logging.NodeLogs;
import io.actorboot.internal.process.Calls;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageCopy;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.remote.NodeNetwork;
import io.actorboot.internal.remote.RemoteTopicRef;
import io.actorboot.internal.sharding.RoleRef;
import io.actorboot.internal.supervision.ApplicationRegistry;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.testhooks.TapHooks;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.topic.Topics;
import io.actorboot.log.Logs;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.StoredMessage;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.inspect.ComponentStats;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.testing.Tap;
import io.actorboot.supervision.Applications;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The node as users and the other modules see it. */
final class LocalNode implements ActorNode, NodeSpi {

    final Groups groups;

    private final NodeRuntime runtime;
    private final Engine engine;
    private final NodeSetup setup;
    private final Shutdown shutdown;
    private final StallMonitor stallMonitor;
    private final ApplicationRegistry applications;
    private final NodeNetwork network;

    private final NodeCluster cluster;
    private final Cron cron;
    private final NodeInspector inspector;
    private final IoMemory ioMemory;

    LocalNode(NodeBuilder settings, Engine engine, TimeSource time, @Nullable NetworkSpec spec, @Nullable Tap tap) {
        TapHooks hooks = tap == null ? null : new TapHooks(tap);
        runtime = new NodeRuntime(
                this, settings.name, engine.scheduler, time, settings.callTimeout, Features.INSTANCE, hooks);
        ioMemory = new IoMemory(settings.ioMemory, time, runtime::execute, logger("io.actorboot.IoMemory"));
        setup = new LocalNodeSetup(runtime, new MdcOnDemand(runtime));
        shutdown = new Shutdown(runtime, engine, settings, this);
        inspector = new LocalNodeInspector(runtime, time.nanoTime(), Topics.of(runtime)::describe);
        stallMonitor = new StallMonitor(runtime, settings.stallThreshold);
        this.engine = engine;
        engine.start(runtime, inspector, stallMonitor);
        applications = new ApplicationRegistry(this);
        network = new NodeNetwork(runtime, spec, applications::startFor);
        NodeCluster.RoleRefFactory roles = (label, next, whyNone) -> RoleRef.of(runtime, label, next, whyNone);
        ClusterSpec clusterSpec = settings.clusterSpec().orElseGet(ClusterSpec::defaults);
        groups = Groups.start(runtime, clusterSpec.name());
        cluster = new NodeCluster(this, clusterSpec, applications::onChange, roles, groups);
        cron = new CronTable(this, hooks == null ? (job, change) -> {} : hooks::cronChanged);
    }

    @Override
    public String name() {
        return runtime.name;
    }

    @Override
    public ActorRef spawn(ActorFactory factory, SpawnOptions options) {
        return Spawning.spawn(runtime, null, factory, options);
    }

    @Override
    public ActorRef spawn(String factoryName, SpawnOptions options) {
        return spawn(Spawning.factory(runtime, factoryName), options);
    }

    @Override
    public ActorRef ref(String name) {
        return runtime.ref(new Address.Name(runtime.name, name));
    }

    @Override
    public ActorRef ref(Address address) {
        return runtime.ref(address);
    }

    @Override
    public Topic topic(String name) {
        return new TopicRef(runtime, runtime.name, name);
    }

    @Override
    public ActorRef ref(String name, String nodeName) {
        return runtime.ref(new Address.Name(Checks.nodeName(nodeName), name));
    }

    @Override
    public Topic topic(String name, String nodeName) {
        String node = Checks.nodeName(nodeName);
        return node.equals(runtime.name) ? topic(name) : new RemoteTopicRef(runtime, node, name);
    }

    @Override
    public NodeNetwork network() {
        return network;
    }

    @Override
    public NodeCluster cluster() {
        return cluster;
    }

    @Override
    public Applications applications() {
        return applications;
    }

    @Override
    public Cron cron() {
        return cron;
    }

    @Override
    public Logs logs() {
        return new NodeLogs(runtime);
    }

    @Override
    public ProcessEnv env() {
        return runtime.env();
    }

    @Override
    public void registerFactory(String name, ActorFactory factory) {
        if (runtime.factories.putIfAbsent(Checks.name(name, "factory name"), requireNonNull(factory)) != null) {
            throw new NameTakenException("a factory called '" + name + "' is registered already. Choose another name.");
        }
    }

    @Override
    public void exit(ActorRef target, ExitStatus status) {
        Exits.exit(target, status);
    }

    @Override
    public void kill(ActorRef target) {
        Exits.kill(target);
    }

    @Override
    public boolean signal(ActorRef target, ProcessSignal signal) {
        return Ref.of(target).located().signal(requireNonNull(signal, "signal"), false) > 0;
    }

    @Override
    public int signalTree(ActorRef root, ProcessSignal signal) {
        return Ref.of(root).located().signal(requireNonNull(signal, "signal"), true);
    }

    @Override
    public CompletableFuture<ExitStatus> whenExited(ActorRef target) {
        return Ref.of(target).located().whenExited();
    }

    @Override
    public Map<String, String> inspect(ActorRef target, String... keys) {
        return Ref.of(target).located().inspect(List.of(keys));
    }

    @Override
    public Cancellable onDeadLetter(Consumer<DeadLetter> listener) {
        return runtime.deadLetters.listen(listener);
    }

    @Override
    public NodeStats stats() {
        return new Stats(
                runtime.processes.size(),
                runtime.processes.addedCount(),
                runtime.names.names(),
                runtime.names.aliases(),
                Topics.of(runtime).size(),
                stallMonitor.stalled(),
                runtime.watches.sum(),
                runtime.timers.sum(),
                runtime.components.sum(ComponentStats::messages),
                runtime.components.sum(ComponentStats::restarts),
                runtime.deadLetters.total());
    }

    @Override
    public void close() {
        shutdown.close(false);
    }

    @Override
    public void closeNow() {
        shutdown.close(true);
    }

    @Override
    public TimeSource time() {
        return runtime.time;
    }

    @Override
    public IoMemory ioMemory() {
        return ioMemory;
    }

    @Override
    public NodeSetup setup() {
        return setup;
    }

    @Override
    public NodeInspector inspector() {
        return inspector;
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> newFuture() {
        return runtime.newFuture();
    }

    @Override
    public boolean isClosing() {
        return runtime.isClosing();
    }

    @Override
    public Optional<String> runtimeFailure() {
        return engine.failure();
    }

    @Override
    public void drain() {
        shutdown.drain();
    }

    @Override
    public Logger logger(String name) {
        return new SinkLogger(name, runtime.sinks);
    }

    @Override
    public @Nullable Object asStage(@Nullable Object reply) {
        return runtime.asStage(reply);
    }

    @Override
    public void execute(Runnable code) {
        runtime.execute(code);
    }

    @Override
    public @Nullable Throwable runWithRetries(Runnable task) {
        return OutOfMemory.runWithRetries(task);
    }

    @Override
    public CompletableFuture<?> sendTracked(ActorRef target, Object message) {
        return TrackedMessage.sendUntilHandled(Ref.of(target), message);
    }

    @Override
    public CompletableFuture<@Nullable Object> callAsync(ActorRef target, Object request, Executor completer) {
        return Calls.callAsync(Ref.of(target), request, Object.class, completer);
    }

    @Override
    public boolean mayLeaveNode(ActorRef target) {
        return Ref.of(target).mayLeaveNode();
    }

    @Override
    public Group startsOf(ActorRef target) {
        return StartNotices.groupOf(runtime, target.address());
    }

    @Override
    public void deliver(ActorRef target, StoredMessage message) {
        MessageCopy.send(Ref.of(target), message);
    }

    @Override
    public Hosting hostingOf(String name) {
        LocalProcess process = Ref.of(ref(name)).process();
        if (process == null || process.phase() != LocalProcess.Phase.ALIVE) {
            return new Hosting(Hosting.Kind.NOTHING, List.of());
        }
        Router router = process.router();
        return router == null ? new Hosting(Hosting.Kind.PROCESS, List.of()) : router.hosting();
    }

    @Override
    public @Nullable ActorRef targetOf(Object contract) {
        return ContractProxy.targetOf(contract);
    }

    @Override
    public Map<String, String> exportTrace() {
        ContextPropagation propagation = runtime.propagation;
        return propagation == null ? Map.of() : propagation.exportTrace();
    }

    @Override
    public String toString() {
        return runtime.name;
    }

    private record Stats(
            long processes,
            long spawned,
            long names,
            long aliases,
            long topics,
            long stalled,
            long watches,
            long timers,
            long messages,
            long restarts,
            long deadLetters)
            implements NodeStats {}
}
