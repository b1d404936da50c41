package io.actorboot.spring.internal.socket;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.SocketSettings;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.util.ClassUtils;

/** Opens the declared servers after the components have started, and closes them before the components stop. */
public final class SocketLifecycle implements SmartLifecycle {

    private final ActorNode node;
    private final ComponentCatalog components;
    private final SocketSettings settings;
    private final ApplicationContext context;
    private @Nullable SupervisorSpec spec;
    private volatile @Nullable ActorRef supervisor;

    public SocketLifecycle(
            ActorNode node, ComponentCatalog components, SocketSettings settings, ApplicationContext context) {
        this.node = node;
        this.components = components;
        this.settings = settings;
        this.context = context;
    }

    @Override
    public boolean isAutoStartup() {
        return components.slice() == null;
    }

    @Override
    public synchronized void start() {
        if (settings.tcp().isEmpty() && settings.udp().isEmpty()) {
            return;
        }
        if (!ClassUtils.isPresent("io.actorboot.net.TcpListener", getClass().getClassLoader())) {
            throw new ActorSetupException(
                    "actor.sockets is set, but the module for sockets is missing.",
                    "Add the dependency io.actorboot:actor-net.");
        }
        try {
            supervisor = node.spawn(spec(), SpawnOptions.named("actor-sockets"));
        } catch (SpawnException | IllegalArgumentException e) {
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof ActorSetupException explained) {
                    throw explained;
                }
            }
            throw new ActorSetupException(
                    "The servers of actor.sockets did not start: " + e.getMessage(),
                    "Give each a name that no other server or component has.",
                    e);
        }
    }

    private SupervisorSpec spec() {
        if (spec == null) {
            SupervisorSpec all =
                    SupervisorSpec.oneForOne().withBackoff(Backoff.of(Duration.ofMillis(100), Duration.ofSeconds(10)));
            for (ChildSpec child : new SocketPlan(node, components, context).children(settings)) {
                all = all.withChild(child);
            }
            spec = all;
        }
        return spec;
    }

    @Override
    public synchronized void stop() {
        ActorRef running = supervisor;
        supervisor = null;
        if (running != null) {
            CompletableFuture<ExitStatus> gone = node.whenExited(running);
            node.exit(running, ExitStatus.SHUTDOWN);
            gone.join();
        }
    }

    @Override
    public boolean isRunning() {
        return supervisor != null;
    }

    @Override
    public int getPhase() {
        return ActorLifecycle.PHASE + 1;
    }
}
