package io.actorboot.spring.internal.metrics;

import io.actorboot.ActorNode;
import io.actorboot.DeadLetter;
import io.actorboot.NodeStats;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.actorboot.supervision.ApplicationInfo;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * The node's meters. They read counters that the node keeps anyway, so they add no cost for each process to a message
 * or a scrape.
 */
public final class ActorMetrics implements MeterBinder {

    private final ActorNode node;
    private final NodeInspector inspector;
    private final ActorLifecycle lifecycle;
    private final CachedSupplier<NodeStats> stats;
    private final CachedSupplier<Map<ProcessState, Long>> states;
    private final CachedSupplier<Map<String, Long>> mailboxes;

    public ActorMetrics(ActorNode node, ActorLifecycle lifecycle) {
        this.node = node;
        this.lifecycle = lifecycle;
        this.inspector = NodeInspector.of(node);
        this.stats = new CachedSupplier<>(node::stats);
        this.states = new CachedSupplier<>(inspector::countByState);
        this.mailboxes = new CachedSupplier<>(lifecycle::waitingByComponent);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        for (ProcessState state : inspector.countByState().keySet()) {
            Gauge.builder("actor.processes", () -> states.get().getOrDefault(state, 0L))
                    .description("Processes that exist")
                    .tag("state", tag(state))
                    .register(registry);
        }
        for (ApplicationInfo.State state : ApplicationInfo.State.values()) {
            Gauge.builder("actor.applications", () -> applicationsIn(state))
                    .description("Applications that are loaded")
                    .tag("state", tag(state))
                    .register(registry);
        }
        for (DeadLetter.Reason reason : DeadLetter.Reason.values()) {
            FunctionCounter.builder("actor.dead.letters", inspector, spi -> (double) spi.deadLetters(reason))
                    .description("Messages that were not handled")
                    .tag("reason", tag(reason))
                    .register(registry);
        }
        for (CallFailure reason : CallFailure.values()) {
            FunctionCounter.builder("actor.calls.failed", inspector, spi -> (double) spi.failedCalls(reason))
                    .description("Calls that gave their caller an exception")
                    .tag("reason", tag(reason))
                    .register(registry);
        }
        TimeGauge.builder("actor.node.uptime", () -> inspector.uptime().toMillis(), TimeUnit.MILLISECONDS)
                .description("How long the node has run")
                .register(registry);
        count("actor.stalled", "Processes that have been in one callback for too long", NodeStats::stalled, registry);
        count("actor.names", "Names that are in use or reserved", NodeStats::names, registry);
        count("actor.aliases", "Aliases that exist", NodeStats::aliases, registry);
        count("actor.topics", "Topics that are registered", NodeStats::topics, registry);
        Gauge.builder(
                        "actor.components.absent",
                        () -> lifecycle.absentComponents().list().size())
                .description("Components and supervisors that have no process")
                .register(registry);
        bindIoMemory(NodeSpi.of(node).ioMemory(), registry);
        inspector.onComponent(component -> ComponentMeters.bind(component, mailboxes, registry));
    }

    private static void bindIoMemory(IoMemory memory, MeterRegistry registry) {
        bytes("actor.io.memory.used", "Memory that the node holds for clients and sockets", memory::used, registry);
        bytes("actor.io.memory.limit", "The budget for clients and sockets", memory::limit, registry);
        bytes("actor.io.overhead.used", "Memory that connections take even while idle", memory::overhead, registry);
        bytes("actor.io.overhead.limit", "The limit on the overhead of connections", memory::overheadLimit, registry);
        FunctionCounter.builder("actor.io.refused", memory, spi -> (double) spi.refusedCount())
                .description("Requests, connections and datagrams that were refused for lack of memory")
                .register(registry);
        FunctionCounter.builder("actor.io.cut.off", memory, spi -> (double) spi.cutOffCount())
                .description("Clients that were cut off to free memory")
                .register(registry);
    }

    private static void bytes(String name, String description, Supplier<Number> bytes, MeterRegistry registry) {
        Gauge.builder(name, bytes)
                .description(description)
                .baseUnit(BaseUnits.BYTES)
                .register(registry);
    }

    private long applicationsIn(ApplicationInfo.State state) {
        return node.applications().list().stream()
                .filter(application -> application.state() == state)
                .count();
    }

    private void count(String name, String description, ToLongFunction<NodeStats> count, MeterRegistry registry) {
        Gauge.builder(name, () -> count.applyAsLong(stats.get()))
                .description(description)
                .register(registry);
    }

    static String tag(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
