package io.actorboot.spring.internal.tree;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadlockException;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.component.Components;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ChildSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;

/** Starts the root supervisor after the singletons and before the web server, and stops it in the opposite order. */
public final class ActorLifecycle implements SmartLifecycle {

    private static final int PHASE = Integer.MAX_VALUE - 4096;

    private final ActorNode node;
    private final Components components;
    private final ConfigurableApplicationContext context;
    private final Troubles troubles = new Troubles();
    private @Nullable List<ChildSpec> rootChildren;
    private volatile @Nullable ActorRef root;

    public ActorLifecycle(ActorNode node, Components components, ConfigurableApplicationContext context) {
        this.node = node;
        this.components = components;
        this.context = context;
    }

    @Override
    public synchronized void start() {
        if (rootChildren == null) {
            components.installOn(node);
            TreePlan plan = new TreePlan(components, context);
            plan.supervisors().forEach(node::registerFactory);
            rootChildren = plan.rootChildren();
        }
        try {
            root = node.spawn(RootSupervisor.of(rootChildren, troubles), SpawnOptions.named(ComponentRegistrar.ROOT));
        } catch (SpawnException e) {
            throw startFailure(e);
        }
    }

    private static ActorSetupException startFailure(SpawnException e) {
        String message = String.valueOf(e.getMessage());
        String innermost = message.substring(Math.max(0, message.lastIndexOf("could not start ")));
        String cure = e.getCause() instanceof DeadlockException
                ? "A component that is called from another's start must start first. Give it a lower @Order, "
                        + "list it earlier among its supervisor's children, or use send or callAsync."
                : "Correct the component's constructor or @OnStart method, or what it depends on. The log has the stack.";
        return new ActorSetupException("The application " + innermost, cure, e);
    }

    @Override
    public synchronized void stop() {
        ActorRef running = root;
        root = null;
        if (context.isClosed()) {
            node.close();
        } else if (running != null) {
            // The context may be started again, and a closed node cannot be.
            NodeSpi.of(node).drain();
            node.exit(running, ExitStatus.SHUTDOWN);
            node.whenExited(running).join();
        }
    }

    /** What is wrong with the root or its children, by name. Empty if all is well. */
    public Map<String, String> troubles() {
        ActorRef running = root;
        if (running == null || NodeSpi.of(node).process(running.address()).isEmpty()) {
            return Map.of(ComponentRegistrar.ROOT, "is not running");
        }
        return new TreeMap<>(troubles.byChild);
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

    private static final class Troubles implements RootSupervisor.Listener {
        final Map<String, String> byChild = new ConcurrentHashMap<>();

        @Override
        public void backingOff(String child, ExitStatus status, int failures, Duration delay) {
            byChild.put(
                    child,
                    "failed " + failures + " times in a row and backs off for " + delay.toMillis() + " ms, after "
                            + status);
        }

        @Override
        public void settled(String child) {
            byChild.remove(child);
        }
    }
}
