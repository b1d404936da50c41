package io.actorboot.spring.internal.metrics;

import io.actorboot.ExitStatus;
import io.actorboot.spi.inspect.ComponentStats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The meters of one component. */
final class ComponentMeters implements ComponentStats.Timings {

    private final Timer handling;
    private final Timer waiting;

    private ComponentMeters(Timer handling, Timer waiting) {
        this.handling = handling;
        this.waiting = waiting;
    }

    static void bind(ComponentStats component, Supplier<Map<String, Long>> mailboxes, MeterRegistry registry) {
        Tags tags = Tags.of("component", component.name());
        FunctionCounter.builder("actor.spawned", component, stats -> (double) stats.spawned())
                .description("Processes that were spawned")
                .tags(tags)
                .register(registry);
        FunctionCounter.builder("actor.messages", component, stats -> (double) stats.messages())
                .description("Messages and calls that reached a handler")
                .tags(tags)
                .register(registry);
        FunctionCounter.builder("actor.restarts", component, stats -> (double) stats.restarts())
                .description("Restarts by a supervisor")
                .tags(tags)
                .register(registry);
        for (ExitStatus.Kind kind : ExitStatus.Kind.values()) {
            FunctionCounter.builder("actor.exits", component, stats -> (double) stats.exits(kind))
                    .description("Processes that have ended")
                    .tags(tags.and("kind", ActorMetrics.tag(kind)))
                    .register(registry);
        }
        Gauge.builder("actor.mailbox.size", () -> mailboxes.get().getOrDefault(component.name(), 0L))
                .description("Messages that wait for a handler")
                .tags(tags)
                .register(registry);
        component.sample(new ComponentMeters(
                Timer.builder("actor.handling")
                        .description("Time in a handler, of a sample of the messages")
                        .tags(tags)
                        .register(registry),
                Timer.builder("actor.mailbox.wait")
                        .description("Time from the send to the handler, of a sample of the messages")
                        .tags(tags)
                        .register(registry)));
    }

    @Override
    public void handled(long nanos) {
        handling.record(nanos, TimeUnit.NANOSECONDS);
    }

    @Override
    public void waited(long nanos) {
        waiting.record(nanos, TimeUnit.NANOSECONDS);
    }
}
