package io.actorboot.spring.internal.config;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.Environment;

/** Turns {@code actor.node} into a builder. */
public final class NodeSettings {

    private static final Duration DEFAULT_DRAIN_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration DEFAULT_PHASE_TIMEOUT = Duration.ofSeconds(30);

    private NodeSettings() {}

    public static ActorNode.Builder builder(ActorProperties.Node node, ApplicationContext context) {
        Environment environment = context.getEnvironment();
        Duration shutdown = requireNonNullElseGet(node.shutdownTimeout(), () -> defaultShutdownTimeout(environment));
        Duration drain = requireNonNullElse(
                node.drainTimeout(), Collections.min(List.of(DEFAULT_DRAIN_TIMEOUT, shutdown.dividedBy(2))));
        if (drain.compareTo(shutdown) > 0) {
            throw new ActorSetupException(
                    "actor.node.drain-timeout is " + drain.toMillis() + " ms, but the whole shutdown may take only "
                            + shutdown.toMillis() + " ms.",
                    "Raise spring.lifecycle.timeout-per-shutdown-phase, and actor.node.shutdown-timeout if that is "
                            + "set. Leave the actors time to stop after the drain.");
        }
        ActorNode.Builder builder = named(node.name(), environment)
                .callTimeout(node.callTimeout())
                .drainTimeout(drain)
                .shutdownTimeout(shutdown)
                .stallThreshold(node.stallThreshold());
        if (node.ioMemory() != null) {
            builder.ioMemory(warnIfAboveHeap(node.ioMemory().toBytes()));
        }
        if (node.logLevel() != null) {
            builder.logLevel(node.logLevel());
        }
        PropertyNames.restoreSpelling(environment, "actor.node.env", node.env(), false)
                .forEach(builder::env);
        ClassLoader loader = context.getClassLoader();
        return loader == null ? builder : builder.classLoader(loader);
    }

    private static long warnIfAboveHeap(long ioMemory) {
        long heap = Runtime.getRuntime().maxMemory();
        if (ioMemory >= heap) {
            LoggerFactory.getLogger("io.actorboot.IoMemory")
                    .warn(
                            "actor.node.io-memory is {} bytes, but the whole heap has only {}, so clients can make the"
                                    + " node run out of memory. Lower it, or remove it to get a quarter of the heap.",
                            ioMemory,
                            heap);
        }
        return ioMemory;
    }

    private static Duration defaultShutdownTimeout(Environment environment) {
        Duration phase = Binder.get(environment)
                .bind("spring.lifecycle.timeout-per-shutdown-phase", Duration.class)
                .orElseGet(() -> DEFAULT_PHASE_TIMEOUT);
        return phase.isPositive() ? phase.minus(phase.dividedBy(6)) : Duration.ofMillis(1);
    }

    public static ActorNode.Builder named(@Nullable String name, Environment environment) {
        String application = environment.getProperty("spring.application.name", "");
        try {
            return ActorNode.builder(name != null ? name : application.isBlank() ? "application" : application);
        } catch (IllegalArgumentException e) {
            String source = name != null ? "actor.node.name" : "spring.application.name";
            throw new ActorSetupException(
                    "The node cannot take its name from " + source + ": " + e.getMessage(),
                    "Set actor.node.name to a name such as shop@localhost.",
                    e);
        }
    }
}
