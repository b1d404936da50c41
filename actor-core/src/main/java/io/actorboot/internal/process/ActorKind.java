package io.actorboot.internal.process;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.HostedActor;
import java.util.List;

/** What all processes of one class or component have in common. It is computed once for each node, and then shared. */
public record ActorKind(
        Class<?> type,
        Counters counters,
        boolean hasOnStart,
        boolean hasOnStop,
        boolean supervises,
        boolean routes,
        boolean isAuxiliary,
        boolean isHosted) {

    static final ActorKind NOT_MADE_YET =
            new ActorKind(Actor.class, new Counters("unknown"), true, true, false, false, false, false);

    static ActorKind of(NodeRuntime runtime, Actor actor, SpawnOptions options) {
        HostedActor hosted = actor instanceof HostedActor adapter ? adapter : null;
        Class<?> type = hosted == null ? actor.getClass() : hosted.actorClass();
        String component = hosted == null ? null : componentOf(runtime, hosted, options);
        Object key = component == null ? type : List.of(component, type, actor.getClass());
        ActorKind kind = runtime.kinds.get(key);
        if (kind == null) {
            kind = new ActorKind(
                    type,
                    runtime.components.named(component == null ? Formatting.of(type) : component),
                    overrides(actor, "onStart", ActorContext.class),
                    overrides(actor, "onStop", ActorContext.class, ExitStatus.class),
                    actor instanceof SupervisingActor,
                    actor instanceof RoutingActor,
                    actor instanceof AuxiliaryActor,
                    hosted != null);
            runtime.kinds.put(key, kind);
        }
        return kind;
    }

    /** A supervisor is counted under its own name, because all supervisors have the same class. */
    private static String componentOf(NodeRuntime runtime, HostedActor actor, SpawnOptions options) {
        boolean isSupervisor = actor instanceof SupervisingActor supervisor && supervisor.isCountedByName();
        return isSupervisor
                ? options.name().filter(runtime.components::admitsSupervisor).orElse(actor.component())
                : actor.component();
    }

    private static boolean overrides(Actor actor, String callback, Class<?>... parameters) {
        try {
            return actor.getClass().getMethod(callback, parameters).getDeclaringClass() != Actor.class;
        } catch (NoSuchMethodException e) {
            throw new LinkageError("an Actor without " + callback, e);
        }
    }
}
