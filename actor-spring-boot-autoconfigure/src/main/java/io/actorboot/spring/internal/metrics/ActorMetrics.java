package io.actorboot.spring.internal.metrics;

import io.actorboot.ActorNode;
import io.actorboot.DeadLetter;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessState;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Locale;

/** Reads counters that the node keeps anyway, so neither a message nor a scrape pays for each process. */
public final class ActorMetrics implements MeterBinder {

    private final NodeSpi node;

    public ActorMetrics(ActorNode node) {
        this.node = NodeSpi.of(node);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        for (ProcessState state : node.countByState().keySet()) {
            Gauge.builder("actor.processes", node, spi -> spi.countByState().getOrDefault(state, 0L))
                    .description("Processes that exist")
                    .tag("state", tag(state))
                    .register(registry);
        }
        for (DeadLetter.Reason reason : DeadLetter.Reason.values()) {
            FunctionCounter.builder("actor.dead.letters", node, spi -> (double) spi.deadLetters(reason))
                    .description("Messages that were not handled")
                    .tag("reason", tag(reason))
                    .register(registry);
        }
        node.onComponent(component -> {
            FunctionCounter.builder("actor.messages", component, stats -> (double) stats.messages())
                    .description("Messages and calls that reached a handler")
                    .tag("component", component.name())
                    .register(registry);
            FunctionCounter.builder("actor.restarts", component, stats -> (double) stats.restarts())
                    .description("Restarts by a supervisor")
                    .tag("component", component.name())
                    .register(registry);
        });
    }

    private static String tag(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
