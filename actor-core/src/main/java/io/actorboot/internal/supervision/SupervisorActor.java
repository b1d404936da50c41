package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spi.StartChild;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The actor of a supervisor. It handles notices about its children and management requests, and passes all other
 * messages to the user's behaviour.
 */
public final class SupervisorActor extends SupervisorBase {

    private static final int MAX_DESCRIBED = 200;

    private final SupervisorSpec spec;
    private final List<ChildSpec> children;
    private final RestartPolicy policy;

    private @Nullable ChildSet childSet;
    private @Nullable Restarter restarter;

    private SupervisorActor(SupervisorSpec spec, List<ChildSpec> children, RestartPolicy policy) {
        super("Supervisor", Supervisor.class);
        this.spec = spec;
        this.children = children;
        this.policy = policy;
    }

    public static Actor of(SupervisorSpec spec) {
        return new SupervisorActor(spec, spec.children(), new IntensityRestartPolicy(spec));
    }

    public static Actor root(List<ChildSpec> children, RootSupervisor.Listener listener) {
        SupervisorSpec spec = SupervisorSpec.oneForOne().withKeepOrder(true).withAutoShutdown(false);
        return new SupervisorActor(spec, children, new RootRestartPolicy(listener));
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        ctx.trapExits(true); // traps only the exit signals of its children
        ChildSet set = new ChildSet(ctx, spec, policy);
        childSet = set;
        restarter = new Restarter(ctx, set);
        for (ChildSpec childSpec : children) {
            set.reserve(set.declare(childSpec));
        }
        for (Child child : set.children()) {
            set.launch(child);
            if (!set.awaitStart(child)) {
                return; // the exit signal is next
            }
        }
        startBehaviour(ctx, spec.behaviour());
        scheduleEvents(ctx);
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        switch (message) {
            case Supervision.Started(ActorRef process) -> onNotice(ctx, process, childSet()::markStarted);
            case Supervision.Ended(ActorRef process) -> onNotice(ctx, process, restarter()::onEnded);
            case ChildEvents announced -> deliverEvents(ctx);
            case Restarter.RestartDue due -> {
                restarter().onRestartDue(due);
                scheduleEvents(ctx);
            }
            default -> behaviour.onMessage(ctx, message);
        }
    }

    /** If the supervisor has already waited for a process to end, the later notice finds no child. */
    private void onNotice(ActorContext ctx, ActorRef process, Consumer<Child> action) throws Exception {
        Child child = childSet().childOf(process);
        if (child != null) {
            action.accept(child);
        }
        deliverEvents(ctx);
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        return call.method().getDeclaringClass() == Supervisor.class
                ? manage(ctx, call::invokeOn)
                : super.onContract(ctx, call);
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return request instanceof StartChild(String name)
                ? manage(ctx, operations -> operations.startNow(name))
                : super.onCall(ctx, request);
    }

    private @Nullable Object manage(ActorContext ctx, Operation operation) throws Exception {
        Object reply = null;
        try {
            if (restarter().awaitStarts(ctx.sender())) {
                reply = operation.runOn(new SupervisorOperations(childSet(), restarter()));
            } else {
                ctx.forward(ctx.self()); // handle it after the restart or the exit signal
            }
        } catch (SpawnException | NameTakenException e) {
            ProcessSpi.of(ctx).reject(e);
        }
        scheduleEvents(ctx);
        return reply;
    }

    /**
     * The behaviour receives child events only while the supervisor handles a notice, so that an event which the
     * behaviour ignores does not become a dead letter.
     */
    private void scheduleEvents(ActorContext ctx) {
        if (!childSet().events.isEmpty()) {
            Supervision.of(ctx).tellSelf(childSet().events);
        }
    }

    private void deliverEvents(ActorContext ctx) throws Exception {
        for (Object event : childSet().events.takeReady(RestartPlan.isGrouped(spec.strategy()))) {
            behaviour.onMessage(ctx, event);
        }
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        ChildSet set = childSet();
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("strategy", spec.strategy().name());
        entries.put("restart", spec.restart().name());
        entries.put("intensity", policy.intensity());
        entries.put("recentRestarts", String.valueOf(policy.recentRestarts(set.now())));
        entries.put("children", String.valueOf(set.children().size()));
        entries.put("running", count(set.children(), ChildInfo.State.RUNNING));
        entries.put("disabled", count(set.declared.values(), ChildInfo.State.DISABLED));
        behaviour.onInspect(ctx).forEach(entries::putIfAbsent);
        return entries;
    }

    @Override
    public boolean isCountedByName() {
        return true;
    }

    @Override
    public Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("strategy", spec.strategy().name());
        settings.put("restart", spec.restart().name());
        settings.put("intensity", policy.intensity());
        settings.put("backoff", policy.backoff());
        settings.put("keepOrder", String.valueOf(spec.keepOrder()));
        settings.put("autoShutdown", String.valueOf(spec.autoShutdown()));
        children.stream().limit(MAX_DESCRIBED).forEach(child -> settings.put("child " + child.name(), describe(child)));
        return settings;
    }

    private String describe(ChildSpec child) {
        return child.restart().orElse(spec.restart())
                + (child.significant() ? ", significant" : "")
                + (child.handover() ? "" : ", no handover")
                + child.stopTimeout()
                        .map(limit -> ", stops within " + Formatting.of(limit))
                        .orElse("");
    }

    private static String count(Collection<Child> children, ChildInfo.State state) {
        return String.valueOf(
                children.stream().filter(child -> child.state == state).count());
    }

    @Override
    public void stopChildren(boolean killed) {
        if (childSet != null) {
            childSet.stop(childSet.children(), killed);
        }
    }

    private ChildSet childSet() {
        return requireNonNull(childSet);
    }

    private Restarter restarter() {
        return requireNonNull(restarter);
    }

    private interface Operation {
        @Nullable
        Object runOn(SupervisorOperations operations) throws Exception;
    }
}
