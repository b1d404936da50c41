package io.actorboot.internal.process;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.SendGate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the processes of one class or component have in common, found out once. */
public record ActorKind(
        Class<?> type,
        Counters counters,
        boolean hasOnStart,
        boolean hasOnStop,
        boolean supervises,
        boolean routes,
        boolean isAuxiliary,
        @Nullable SendGate gate) {

    static final ActorKind NOT_MADE_YET =
            new ActorKind(Actor.class, new Counters("unknown"), true, true, false, false, false, null);

    static ActorKind of(NodeRuntime runtime, Actor actor) {
        Object key = actor instanceof HostedActor hosted
                ? List.of(hosted.component(), hosted.actorClass(), actor.getClass())
                : actor.getClass();
        ActorKind known = runtime.kinds.get(key);
        if (known != null) {
            return known;
        }
        ActorKind kind = actor instanceof HostedActor hosted
                ? describe(hosted.actorClass(), runtime.components.named(hosted.component()), actor)
                : describe(actor.getClass(), runtime.components.named(Formatting.of(actor.getClass())), actor);
        runtime.kinds.put(key, kind);
        return kind;
    }

    private static ActorKind describe(Class<?> type, Counters counters, Actor actor) {
        boolean hasOnStart = overrides(actor, "onStart", ActorContext.class);
        boolean hasOnStop = overrides(actor, "onStop", ActorContext.class, ExitStatus.class);
        return new ActorKind(
                type,
                counters,
                hasOnStart,
                hasOnStop,
                actor instanceof SupervisingActor,
                actor instanceof RoutingActor,
                actor instanceof AuxiliaryActor,
                actor instanceof HostedActor hosted ? hosted.gate() : null);
    }

    private static boolean overrides(Actor actor, String callback, Class<?>... parameters) {
        try {
            return actor.getClass().getMethod(callback, parameters).getDeclaringClass() != Actor.class;
        } catch (NoSuchMethodException e) {
            throw new LinkageError("an Actor without " + callback, e);
        }
    }
}
