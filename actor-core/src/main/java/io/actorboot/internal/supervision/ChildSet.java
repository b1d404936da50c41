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

/**
 * Holds a supervisor's children, and starts and stops their processes. {@link Restarter} and {@link
 * SupervisorOperations} decide when.
 */
final class ChildSet {

    final SupervisorSpec spec;
    final RestartPolicy policy;
    final ChildEvents events;
    final Logger log;

    /** The declared children, in order. Under simple-one-for-one they are templates, and never run. */
    final Map<String, Child> declared = new LinkedHashMap<>();

    final Set<Child> instances = new LinkedHashSet<>();

    /** The supervisor's name, or its pid. */
    final String label;

    private final ActorNode node;
    private final Supervision supervision;
    private final Map<ActorRef, Child> byProcess = new HashMap<>();
    private final Set<Child> starting = new LinkedHashSet<>();

    ChildSet(ActorContext ctx, SupervisorSpec spec, RestartPolicy policy) {
        this.spec = spec;
        this.policy = policy;
        this.events = new ChildEvents(spec.behaviour().isPresent());
        this.node = ctx.node();
        this.log = NodeSpi.of(node).logger("io.actorboot.Supervisor");
        this.supervision = Supervision.of(ctx);
        this.label = SupervisorBase.labelOf(ctx);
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

    /**
     * Reserves the child's name, so that its name and its messages survive a restart. Does nothing for a child that has
     * no handover or is never restarted.
     */
    void reserve(Child child) {
        if (!child.reserved && !hasTemplates() && child.spec.handover() && child.restart != Restart.TEMPORARY) {
            supervision.reserve(factoryOf(child.spec, supervision), optionsOf(child));
            child.reserved = true;
        }
    }

    /** Adds the settings of the child's factory to the spec. Throws if the factory is not registered. */
    ChildSpec complete(ChildSpec child) {
        return factoryOf(child, supervision) instanceof ComponentFactory component ? component.complete(child) : child;
    }

    static ActorFactory factoryOf(ChildSpec child, Supervision supervision) {
        return child.factory()
                .orElseGet(() -> supervision.factory(child.factoryName().orElseThrow()));
    }

    private SpawnOptions optionsOf(Child child) {
        return hasTemplates() ? child.options : child.options.withName(child.name());
    }

    /** Spawns the child's process and does not wait for it. */
    void launch(Child child) {
        boolean isRestart = child.state == ChildInfo.State.RESTARTING;
        child.pendingRestart = null;
        child.restarts += isRestart ? 1 : 0;
        child.launchedAt = now();
        reserve(child);
        ActorRef process = supervision.launch(
                factoryOf(child.spec, supervision),
                optionsOf(child),
                child.restarts,
                isRestart ? child.lastExit : null);
        child.process = process;
        child.state = ChildInfo.State.STARTING;
        byProcess.put(process, child);
        starting.add(child);
    }

    /**
     * Waits for the child to start. Returns false if the supervisor has been told to stop, and throws if the start
     * failed.
     */
    boolean awaitStart(Child child) {
        boolean done = supervision.awaitStart(requireNonNull(child.process));
        if (done) {
            markStarted(child);
        }
        return done;
    }

    void markStarted(Child child) {
        if (starting.remove(child)) {
            child.state = ChildInfo.State.RUNNING;
            policy.onSettled(child);
            events.add(child, ChildStarted.of(child.name(), requireNonNull(child.process)));
        }
    }

    /** Records that the child's process has ended. The caller decides on the child's next state. */
    Supervision.ExitReport markEnded(Child child) {
        ActorRef process = requireNonNull(child.process);
        Supervision.ExitReport end = supervision.exitReport(process);
        if (end.started()) {
            markStarted(child);
            events.add(child, ChildStopped.of(child.name(), process, end.status()));
        }
        starting.remove(child);
        byProcess.remove(process);
        child.process = null;
        child.lastExit = end.status();
        return end;
    }

    /** Leaves a child that has no process in the given state, and releases its reserved name and messages. */
    void leaveDown(Child child, ChildInfo.State state) {
        child.state = state;
        child.pendingRestart = null;
        instances.remove(child);
        policy.onSettled(child);
        if (child.reserved) {
            child.reserved = false;
            supervision.release(child.name());
        }
    }

    /** Stops the processes of these children, given in start order, and returns when all are gone. */
    void stop(Collection<Child> children, boolean kill) {
        List<Child> alive = children.stream()
                .filter(child -> child.process != null)
                .toList()
                .reversed();
        if (kill) {
            alive.forEach(child -> node.kill(requireNonNull(child.process)));
        }
        if (!kill && spec.keepOrder()) {
            alive.forEach(child -> stopTogether(List.of(child)));
        } else {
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
            if (timeout < Nanos.FOREVER && !supervision.awaitExit(process, timeout - (now() - begun))) {
                String limit = Formatting.of(Duration.ofNanos(timeout));
                log.warn("Supervisor {} kills '{}', which did not stop within {}", label, child.name(), limit);
                node.kill(process);
            }
        }
        for (Child child : children) {
            supervision.awaitExit(requireNonNull(child.process), Nanos.FOREVER);
            markEnded(child);
        }
    }

    private long stopTimeout(Child child) {
        Optional<Duration> set = child.spec.stopTimeout();
        boolean unlimited = set.isEmpty() && supervision.isSupervisor(requireNonNull(child.process));
        return unlimited ? Nanos.FOREVER : Nanos.of(set.orElse(Stopper.DEFAULT_TIMEOUT));
    }
}
