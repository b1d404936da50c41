package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.log.LogEntry;
import io.actorboot.spi.ContractCall;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A supervising actor that shares its process with a user's behaviour, and leaves to that what is not its own. */
abstract class Host implements SupervisingActor {

    private static final Actor NO_BEHAVIOUR = new Actor() {};

    Actor behaviour = NO_BEHAVIOUR;

    private boolean behaviourStarted;

    /** The process's name, or its pid. */
    static String labelOf(ActorContext ctx) {
        return ctx.addresses()
                .name()
                .map(name -> "'" + name + "'")
                .orElse(ctx.self().toString());
    }

    final void startBehaviour(ActorContext ctx, Optional<ActorFactory> factory) throws Exception {
        if (factory.isPresent()) {
            behaviour = requireNonNull(factory.get().create(), "the behaviour's factory returned null");
        }
        behaviour.onStart(ctx);
        behaviourStarted = true;
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return behaviour.onCall(ctx, request);
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (call.fits(behaviour)) {
            return call.invokeOn(behaviour);
        }
        ctx.unhandled();
        return null;
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) throws Exception {
        behaviour.onEvent(ctx, event);
    }

    @Override
    public void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        behaviour.onLog(ctx, entry);
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        if (behaviourStarted) {
            behaviour.onStop(ctx, status);
        }
    }
}
