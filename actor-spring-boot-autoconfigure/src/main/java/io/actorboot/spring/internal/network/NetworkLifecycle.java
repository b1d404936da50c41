package io.actorboot.spring.internal.network;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.remote.Network;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.NetworkSettings;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.slf4j.helpers.NOPLogger;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;

/**
 * Registers the application's types and opens the acceptors, just before the components start. No node can therefore
 * connect while beans are still being created. A message for a component that has not started yet is kept until it
 * starts.
 */
public final class NetworkLifecycle implements SmartLifecycle {

    private static final String ALL_NODES = "*";

    private final ActorNode node;
    private final ComponentCatalog components;
    private final NetworkSettings settings;
    private final ApplicationContext context;

    private boolean prepared;
    private volatile boolean running;

    public NetworkLifecycle(
            ActorNode node, ComponentCatalog components, NetworkSettings settings, ApplicationContext context) {
        this.node = node;
        this.components = components;
        this.settings = settings;
        this.context = context;
    }

    @Override
    public synchronized void start() {
        boolean isAloneInTest =
                components.slice() != null && components.remoteNode().isEmpty();
        if (!prepared && !isAloneInTest && node.network().mode() != Network.Mode.DISABLED) {
            prepared = true;
            components.installOn(node);
            MessageTypes types = new MessageTypes(components.components(), settings, context);
            types.registerOn(node, NodeSpi.of(node).logger("io.actorboot.Cluster"));
            components.remoteNode().ifPresent(remote -> types.registerOn(remote, NOPLogger.NOP_LOGGER));
            Network network = node.network();
            allow(
                    "allow-spawn",
                    settings.allowSpawn(),
                    components.components().stream().map(BeanComponent::name),
                    network::allowSpawn);
            allow(
                    "allow-application-start",
                    settings.allowApplicationStart(),
                    components.applicationSettings().keySet().stream(),
                    network::allowApplicationStart);
            try {
                NetworkSpi.of(node).listen();
            } catch (ActorException | IllegalArgumentException e) {
                throw new ActorSetupException(
                        "The network did not start: " + e.getMessage(),
                        "Correct actor.node.name, or the settings under actor.network, actor.erlang and actor.cluster.",
                        e);
            }
        }
        running = true;
    }

    /** An unknown name is allowed, because the application may register a factory or an application under it later. */
    private void allow(
            String key, Map<String, List<String>> lists, Stream<String> known, BiConsumer<String, String[]> how) {
        String prefix = "actor.network." + key;
        Map<String, String> spelling = new HashMap<>();
        known.forEach(name -> spelling.put(PropertyNames.canonical(name), name));
        PropertyNames.restoreSpelling(context.getEnvironment(), prefix, lists, false)
                .forEach((name, nodes) -> {
                    try {
                        if (nodes.isEmpty()) {
                            throw new IllegalArgumentException("it lists no node");
                        }
                        how.accept(
                                spelling.getOrDefault(PropertyNames.canonical(name), name),
                                nodes.contains(ALL_NODES) ? new String[0] : nodes.toArray(String[]::new));
                    } catch (IllegalArgumentException e) {
                        throw new ActorSetupException(
                                prefix + "." + name + " is not valid: " + e.getMessage(),
                                "List nodes as name@host, or write \"*\" for all.",
                                e);
                    }
                });
    }

    /** The network stays open here. It closes with the node, after the processes have sent their last messages. */
    @Override
    public void stop() {
        running = false;
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public int getPhase() {
        return ActorLifecycle.PHASE - 1;
    }
}
