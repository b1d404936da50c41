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

/**
 * The base of the actors that supervise children. A supervisor or a pool can share its process with a behaviour, which
 * is an actor that the user supplies. This class passes to the behaviour every callback that the subclass does not
 * handle.
 */
abstract class SupervisorBase implements SupervisingActor {

    private static final Actor NO_BEHAVIOUR = new Actor() {};

    private final String component;
    private final Class<?> actorClass;
    Actor behaviour = NO_BEHAVIOUR;
    private boolean behaviourStarted;

    SupervisorBase(String component, Class<?> actorClass) {
        this.component = component;
        this.actorClass = actorClass;
    }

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
        if (call.isImplementedBy(behaviour)) {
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

    @Override
    public String component() {
        return component;
    }

    @Override
    public Class<?> actorClass() {
        return actorClass;
    }
}
