package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.NodeSpi;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.ChildStarted;
import io.actorboot.supervision.ChildStopped;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Strategy;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** A supervisor's children, and the starting and stopping of their processes. It takes no decisions. */
final class Family {

    final SupervisorSpec spec;
    final Pace pace;
    final News news;
    final Logger log;

    /** What was declared, in order. Under simple-one-for-one these are the templates, and never run. */
    final Map<String, Child> declared = new LinkedHashMap<>();

    final Set<Child> instances = new LinkedHashSet<>();

    /** The supervisor's name, or its pid. */
    final String label;

    private final ActorNode node;
    private final Supervision runtime;
    private final Map<ActorRef, Child> byProcess = new HashMap<>();
    private final Set<Child> starting = new LinkedHashSet<>();

    Family(ActorContext ctx, SupervisorSpec spec, Pace pace, News news) {
        this.spec = spec;
        this.pace = pace;
        this.news = news;
        this.node = ctx.node();
        this.log = NodeSpi.of(node).logger("io.actorboot.Supervisor");
        this.runtime = Supervision.of(ctx);
        this.label = Host.labelOf(ctx);
    }

    boolean hasTemplates() {
        return spec.strategy() == Strategy.SIMPLE_ONE_FOR_ONE;
    }

    Collection<Child> children() {
        return hasTemplates() ? instances : declared.values();
    }

    List<Child> starting() {
        return List.copyOf(starting);
    }

    @Nullable
    Child childOf(ActorRef process) {
        return byProcess.get(process);
    }

    long now() {
        return NodeSpi.of(node).time().nanoTime();
    }

    Child declare(ChildSpec childSpec) {
        Child child = new Child(complete(childSpec), spec.restart());
        declared.put(child.name(), child);
        return child;
    }

    /** Keeps the child's name and mail from now on, if it is to outlive its processes. */
    void reserve(Child child) {
        if (!child.reserved && !hasTemplates() && child.spec.handover() && child.restart != Restart.TEMPORARY) {
            runtime.reserve(factoryOf(child.spec), optionsOf(child));
            child.reserved = true;
        }
    }

    /** Adds the settings of the child's factory. Throws if that is not registered. */
    ChildSpec complete(ChildSpec child) {
        return factoryOf(child) instanceof ComponentFactory component ? component.complete(child) : child;
    }

    private ActorFactory factoryOf(ChildSpec child) {
        return child.factory()
                .orElseGet(() -> runtime.factory(child.factoryName().orElseThrow()));
    }

    private SpawnOptions optionsOf(Child child) {
        return hasTemplates() ? child.options : child.options.withName(child.name());
    }

    /** Spawns the child's process and does not wait for it. */
    void launch(Child child) {
        boolean isRestart = child.state == ChildInfo.State.RESTARTING;
        child.resume = null;
        child.restarts += isRestart ? 1 : 0;
        child.launchedAt = now();
        reserve(child);
        ActorRef process = runtime.launch(
                factoryOf(child.spec), optionsOf(child), child.restarts, isRestart ? child.lastExit : null);
        child.process = process;
        child.state = ChildInfo.State.STARTING;
        byProcess.put(process, child);
        starting.add(child);
    }

    /** Returns false if the supervisor has been told to end. Throws if the start failed. */
    boolean awaitStart(Child child) {
        boolean done = runtime.awaitStart(requireNonNull(child.process));
        if (done) {
            started(child);
        }
        return done;
    }

    void started(Child child) {
        if (starting.remove(child)) {
            child.state = ChildInfo.State.RUNNING;
            pace.settled(child);
            news.add(child, ChildStarted.of(child.name(), requireNonNull(child.process)));
        }
    }

    /** Takes a process that has ended off the books. The caller decides on the child's next state. */
    Supervision.PostMortem ended(Child child) {
        ActorRef process = requireNonNull(child.process);
        Supervision.PostMortem end = runtime.postMortem(process);
        if (end.started()) {
            started(child);
            news.add(child, ChildStopped.of(child.name(), process, end.status()));
        }
        starting.remove(child);
        byProcess.remove(process);
        child.process = null;
        child.lastExit = end.status();
        return end;
    }

    /** Leaves a child without a process down, and lets its name and mail go. */
    void retire(Child child, ChildInfo.State state) {
        child.state = state;
        child.resume = null;
        instances.remove(child);
        pace.settled(child);
        if (child.reserved) {
            child.reserved = false;
            runtime.release(child.name());
        }
    }

    /** Stops the processes of these children, given in start order, and returns when all are gone. */
    void stop(Collection<Child> children, boolean kill) {
        List<Child> alive = children.stream()
                .filter(child -> child.process != null)
                .toList()
                .reversed();
        if (spec.keepOrder() && !kill) {
            alive.forEach(child -> stopTogether(List.of(child)));
        } else {
            if (kill) {
                alive.forEach(child -> node.kill(requireNonNull(child.process)));
            }
            stopTogether(alive);
        }
    }

    private void stopTogether(List<Child> children) {
        children.forEach(child -> node.exit(requireNonNull(child.process), ExitStatus.SHUTDOWN));
        long begun = now();
        for (Child child : children.stream()
                .sorted(Comparator.comparingLong(this::stopTimeout))
                .toList()) {
            ActorRef process = requireNonNull(child.process);
            long timeout = stopTimeout(child);
            if (timeout < Nanos.FOREVER && !runtime.awaitExit(process, timeout - (now() - begun))) {
                String limit = Formatting.of(Duration.ofNanos(timeout));
                log.warn("Supervisor {} kills '{}', which did not stop within {}", label, child.name(), limit);
                node.kill(process);
            }
        }
        for (Child child : children) {
            runtime.awaitExit(requireNonNull(child.process), Nanos.FOREVER);
            ended(child);
        }
    }

    private long stopTimeout(Child child) {
        Optional<Duration> set = child.spec.stopTimeout();
        boolean unlimited = set.isEmpty() && runtime.isSupervisor(requireNonNull(child.process));
        return unlimited ? Nanos.FOREVER : Nanos.of(set.orElse(Stopper.DEFAULT_TIMEOUT));
    }
}
