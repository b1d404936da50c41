package io.actorboot.spring.internal.tree;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadlockException;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.TopicInfo;
import io.actorboot.spi.testing.ComponentSlice;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.util.StringUtils;

/**
 * Starts the applications, the root supervisor and the cron jobs, after Spring has created the singletons and before
 * the web server starts. Stops them in the opposite order.
 *
 * <p>In between, it reports the node's liveness to Boot. Nothing supervises the root, so this class also starts a new
 * root if an {@link OutOfMemoryError} has ended the old one.
 */
public final class ActorLifecycle implements SmartLifecycle {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    public static final int PHASE = Integer.MAX_VALUE - 4096;

    /** After this many failed attempts to start a new root, the node counts as broken. The attempts go on. */
    private static final int ROOT_ATTEMPTS = 10;

    private final ActorNode node;
    private final ComponentCatalog components;
    private final ConfigurableApplicationContext context;
    private final BackoffTracker backoffs = new BackoffTracker();
    private final CookieCheck cookieCheck;
    private volatile AbsentComponents absent;
    private @Nullable List<ChildSpec> rootChildren;
    private List<CronJob> jobs = List.of();
    private List<String> applications = List.of();
    private final AtomicBoolean restartingRoot = new AtomicBoolean();
    private volatile @Nullable ActorRef root;
    private volatile int rootAttempts;
    private @Nullable LivenessReporter liveness;
    private @Nullable RemoteTree remoteTree;

    public ActorLifecycle(ActorNode node, ComponentCatalog components, ConfigurableApplicationContext context) {
        this.node = node;
        this.components = components;
        this.context = context;
        this.cookieCheck = new CookieCheck(node);
        this.absent = new AbsentComponents(node, List.of());
        ComponentSlice slice = components.slice();
        if (slice != null) {
            slice.defer(this::start);
        }
    }

    @Override
    public boolean isAutoStartup() {
        return components.slice() == null;
    }

    @Override
    public synchronized void start() {
        if (rootChildren == null) {
            components.installOn(node);
            TreePlan plan = new TreePlan(components, context);
            components.components().forEach(BeanComponent::resolveDependencies);
            plan.supervisors().forEach(node::registerFactory);
            jobs = new CronPlan(node, components).jobs();
            plan.applications().forEach(node.applications()::load);
            applications =
                    plan.applications().stream().map(ApplicationSpec::name).toList();
            rootChildren = plan.rootChildren();
            absent = new AbsentComponents(node, plan.members());
        }
        if (components.slice() == null) {
            cookieCheck.updatePlacement(CookieCheck.WAIT_MILLIS_AT_START);
        }
        try {
            remoteTree = components
                    .remoteNode()
                    .map(remote -> new RemoteTree(remote, node, components, backoffs))
                    .orElse(null);
            applications.forEach(node.applications()::start);
            root = spawnRoot();
        } catch (SpawnException e) {
            throw startFailure(e);
        } catch (ActorException e) {
            throw new ActorSetupException(
                    StringUtils.capitalize(String.valueOf(e.getMessage())) + ".",
                    "Correct depends-on under actor.applications, or in the ApplicationSpec bean.",
                    e);
        } finally {
            if (root == null) {
                stopApplications(); // Spring does not stop a bean that has failed to start
            }
        }
        jobs.forEach(node.cron()::add);
        if (components.slice() == null) {
            logAwaitedTopics();
            liveness = new LivenessReporter(node.name(), context, () -> {
                restartRootIfNeeded();
                Optional<String> fatal = fatalProblem();
                if (fatal.isEmpty()) {
                    cookieCheck.updatePlacement(CookieCheck.WAIT_MILLIS);
                }
                return fatal;
            });
            liveness.start();
        }
    }

    private ActorRef spawnRoot() {
        return node.spawn(
                RootSupervisor.of(requireNonNull(rootChildren), backoffs), SpawnOptions.named(ComponentRegistrar.ROOT));
    }

    /** The start has a thread of its own, because it waits for ever if the runtime is stuck. */
    private void restartRootIfNeeded() {
        if (hasRootRunOutOfMemory() && !restartingRoot.get()) {
            Thread thread = Thread.ofPlatform()
                    .daemon()
                    .name("actor-root-start-" + node.name())
                    .unstarted(this::restartRoot);
            try {
                restartingRoot.set(true);
                thread.start();
            } catch (OutOfMemoryError e) {
                restartingRoot.set(false);
            }
        }
    }

    private boolean hasRootRunOutOfMemory() {
        ActorRef running = root;
        return running != null && ranOutOfMemory(NodeInspector.of(node).exitStatus(running));
    }

    private static boolean ranOutOfMemory(Optional<ExitStatus> exit) {
        return exit.isPresent() && exit.get().cause() instanceof OutOfMemoryError;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // it is written under the lock
    private synchronized void restartRoot() {
        try {
            if (hasRootRunOutOfMemory()) {
                rootAttempts++;
                backoffs.byChild.clear();
                root = spawnRoot();
                rootAttempts = 0;
                LOG.warn("The root supervisor had run out of memory, so all components have been started again");
            }
        } catch (ActorException e) {
            LOG.error("The root supervisor has run out of memory, and cannot be started again yet: {}", e.getMessage());
        } finally {
            restartingRoot.set(false);
        }
    }

    /**
     * Returns the problem that only a new JVM would cure, if there is one. It answers at once, even if the runtime is
     * stuck.
     */
    private Optional<String> fatalProblem() {
        Optional<String> failure = NodeSpi.of(node).runtimeFailure();
        if (failure.isPresent()) {
            return failure;
        }
        if (rootAttempts > ROOT_ATTEMPTS) {
            return Optional.of("the root supervisor has run out of memory, and cannot be started again");
        }
        return node.applications().list().stream()
                .filter(application -> application.spec().mode() == ApplicationMode.PERMANENT)
                .filter(application -> ranOutOfMemory(application.lastExit()))
                .findFirst()
                .map(application ->
                        "the permanent application '" + application.spec().name() + "' has run out of memory");
    }

    /** Logs each topic that is not registered yet. It may be registered later, but its name may also be misspelt. */
    private void logAwaitedTopics() {
        Set<String> registered =
                NodeInspector.of(node).topics().stream().map(TopicInfo::name).collect(Collectors.toSet());
        for (BeanComponent component : components.components()) {
            component.definition().actorClass().triggers().byTopic().keySet().stream()
                    .filter(source -> source.node().isEmpty() && !registered.contains(source.topic()))
                    .forEach(source -> LoggerFactory.getLogger("io.actorboot.Component")
                            .info(
                                    "Component '{}' waits for the topic '{}', which nobody has registered yet",
                                    component.name(),
                                    source.topic()));
        }
    }

    private static ActorSetupException startFailure(SpawnException e) {
        String message = String.valueOf(e.getMessage());
        String innermost = message.substring(Math.max(0, message.lastIndexOf("could not start ")));
        String action = switch (e.getCause()) {
            case DeadlockException cycle ->
                "A component that is called from another's start must start first. Give it a lower @Order, "
                        + "list it earlier among its supervisor's children, or use send or callAsync.";
            case TimeoutException slow -> "Make its start quicker, or raise actor.components.<name>.start-timeout.";
            case SpawnException refused ->
                "Correct the ChildSpec that names it, in the application's SupervisorSpec beans.";
            case null, default ->
                "Correct the component's constructor or @OnStart method, or what it depends on. The log has the stack.";
        };
        return new ActorSetupException("The application " + innermost, action, e);
    }

    @Override
    public synchronized void stop() {
        if (liveness != null) {
            liveness.stop();
        }
        ActorRef running = root;
        root = null;
        rootAttempts = 0;
        if (context.isClosed()) {
            node.close();
            if (node.stats().processes() > 0) {
                LOG.error("The application is closed from an actor's own thread, so beans are "
                        + "destroyed before the actors that use them have stopped. Close it from another thread.");
            }
        } else if (running != null) {
            // The context may be started again, so the node stays open: a closed node cannot be restarted.
            jobs.forEach(job -> node.cron().remove(job.name()));
            NodeSpi.of(node).drain();
            node.exit(running, ExitStatus.SHUTDOWN);
            node.whenExited(running).join();
            if (remoteTree != null) {
                remoteTree.stop();
            }
            stopApplications();
        }
    }

    private void stopApplications() {
        node.applications().list().stream()
                .filter(application -> applications.contains(application.spec().name()))
                .sorted(Comparator.comparing((ApplicationInfo application) ->
                                application.startedAt().orElse(Instant.MIN))
                        .reversed())
                .forEach(application ->
                        node.applications().stop(application.spec().name()));
    }

    /**
     * Returns the current problems of the root, its children, the cluster, the network, the components and the
     * applications, by name. The map is empty if all are healthy.
     */
    public Map<String, String> problems() {
        ActorRef running = root;
        if (running == null || NodeInspector.of(node).process(running.address()).isEmpty()) {
            return Map.of(ComponentRegistrar.ROOT, "is not running");
        }
        Map<String, String> all = new TreeMap<>(backoffs.byChild);
        ClusterSpi.of(node)
                .problem()
                .ifPresent(problem -> all.put("cluster " + node.cluster().name(), problem));
        cookieCheck.problem().ifPresent(problem -> all.put("network", problem));
        for (BeanComponent component : components.components()) {
            Throwable failure = component.startFailure().get();
            if (failure != null) {
                all.putIfAbsent(component.name(), "cannot start: " + failure);
            }
        }
        for (ApplicationInfo application : node.applications().list()) {
            if (application.spec().mode() == ApplicationMode.PERMANENT) {
                application
                        .lastExit()
                        .ifPresent(status ->
                                all.put("application " + application.spec().name(), "has stopped with " + status));
            }
        }
        return all;
    }

    public AbsentComponents absentComponents() {
        return absent;
    }

    /** Returns the names of the components whose keys are spread over the cluster. */
    public List<String> shardedComponents() {
        return components.components().stream()
                .filter(component -> component.definition().isKeyed() && component.isClustered())
                .map(BeanComponent::name)
                .toList();
    }

    /** Returns how many messages wait for each component, even if the component has no process at the moment. */
    public Map<String, Long> waitingByComponent() {
        NodeInspector inspector = NodeInspector.of(node);
        Map<String, Long> waiting = new HashMap<>(inspector.waitingByComponent());
        for (BeanComponent component : components.components()) {
            ActorRef name = node.ref(component.name());
            if (inspector.process(name.address()).isEmpty()) {
                waiting.merge(component.name(), (long) inspector.waitingFor(name), Long::sum);
            }
        }
        return waiting;
    }

    @Override
    public boolean isRunning() {
        return root != null;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public int getPhase() {
        return PHASE;
    }

    private static final class BackoffTracker implements RootSupervisor.Listener {
        final Map<String, String> byChild = new ConcurrentHashMap<>();

        @Override
        public void backingOff(String child, ExitStatus status, int failures, Duration delay) {
            byChild.put(
                    child,
                    "failed " + failures + " times in a row and backs off for " + delay.toMillis() + " ms, after "
                            + status);
        }

        @Override
        public void backoffEnded(String child) {
            byChild.remove(child);
        }
    }
}
