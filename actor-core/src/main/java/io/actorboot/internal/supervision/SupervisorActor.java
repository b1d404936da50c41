package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RootSupervisor;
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

/** Sorts a supervisor's mail: news of children, management requests, and the rest for its behaviour. */
public final class SupervisorActor extends Host {

    private final SupervisorSpec spec;
    private final List<ChildSpec> children;
    private final Pace pace;

    private @Nullable Family family;
    private @Nullable Restarter restarter;

    private SupervisorActor(SupervisorSpec spec, List<ChildSpec> children, Pace pace) {
        this.spec = spec;
        this.children = children;
        this.pace = pace;
    }

    public static Actor of(SupervisorSpec spec) {
        return new SupervisorActor(spec, spec.children(), new LimitedPace(spec));
    }

    public static Actor root(List<ChildSpec> children, RootSupervisor.Listener listener) {
        SupervisorSpec spec = SupervisorSpec.oneForOne().withKeepOrder(true).withAutoShutdown(false);
        return new SupervisorActor(spec, children, new RootPace(listener));
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        ctx.trapExits(true); // which, for a supervisor, covers its children's signals only
        Family own = new Family(ctx, spec, pace, new News(spec.behaviour().isPresent()));
        family = own;
        restarter = new Restarter(ctx, own);
        for (ChildSpec childSpec : children) {
            own.reserve(own.declare(childSpec));
        }
        for (Child child : own.children()) {
            own.launch(child);
            if (!own.awaitStart(child)) {
                return; // the exit signal is next
            }
        }
        startBehaviour(ctx, spec.behaviour());
        announceNews(ctx);
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        switch (message) {
            case Supervision.Started(ActorRef process) -> withChild(process, family()::started);
            case Supervision.Ended(ActorRef process) -> withChild(process, restarter()::onEnded);
            case News announced -> {}
            case Restarter.Resume resume -> {
                restarter().onResume(resume);
                announceNews(ctx);
                return;
            }
            default -> {
                behaviour.onMessage(ctx, message);
                return;
            }
        }
        tellNews(ctx);
    }

    /** A process that the supervisor has waited for is off the books before its notice comes. */
    private void withChild(ActorRef process, Consumer<Child> action) {
        Child child = family().childOf(process);
        if (child != null) {
            action.accept(child);
        }
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        return call.method().getDeclaringClass() == Supervisor.class ? manage(ctx, call) : super.onContract(ctx, call);
    }

    private @Nullable Object manage(ActorContext ctx, ContractCall call) throws Exception {
        Object reply = null;
        try {
            if (restarter().awaitStarts(ctx.sender())) {
                reply = call.invokeOn(new Management(family(), restarter()));
            } else {
                ctx.forward(ctx.self()); // behind the retry or the exit signal
            }
        } catch (SpawnException | NameTakenException e) {
            ProcessSpi.of(ctx).reject(e);
        }
        announceNews(ctx);
        return reply;
    }

    /** The behaviour hears news only during a notice, so that what it ignores is no dead letter. */
    private void announceNews(ActorContext ctx) {
        if (!family().news.isEmpty()) {
            Supervision.of(ctx).tellSelf(family().news);
        }
    }

    private void tellNews(ActorContext ctx) throws Exception {
        for (Object event : family().news.takeReady(RestartPlan.isGrouped(spec.strategy()))) {
            behaviour.onMessage(ctx, event);
        }
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        Family own = family();
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("strategy", spec.strategy().name());
        entries.put("restart", spec.restart().name());
        entries.put("intensity", pace.intensity());
        entries.put("recentRestarts", String.valueOf(pace.recentRestarts(own.now())));
        entries.put("children", String.valueOf(own.children().size()));
        entries.put("running", count(own.children(), ChildInfo.State.RUNNING));
        entries.put("disabled", count(own.declared.values(), ChildInfo.State.DISABLED));
        behaviour.onInspect(ctx).forEach(entries::putIfAbsent);
        return entries;
    }

    private static String count(Collection<Child> children, ChildInfo.State state) {
        return String.valueOf(
                children.stream().filter(child -> child.state == state).count());
    }

    @Override
    public void stopChildren(boolean killed) {
        if (family != null) {
            family.stop(family.children(), killed);
        }
    }

    @Override
    public String component() {
        return "Supervisor";
    }

    @Override
    public Class<?> actorClass() {
        return Supervisor.class;
    }

    private Family family() {
        return requireNonNull(family);
    }

    private Restarter restarter() {
        return requireNonNull(restarter);
    }
}
