package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.log.LogEntry;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.internal.handler.Handler;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * One callback into a component's bean. This is the only object that the chain allocates for a message.
 *
 * @param kind which callback it is
 * @param context the context of the process
 * @param node the node, which the context refuses to return once the process has been killed
 * @param bean the bean, or its proxy if it has advice
 * @param guard the guard inside the bean's advice, or null if the bean has no advice
 * @param handler the annotated method that was selected for the message, or null if there is none
 * @param message the argument of the callback, which each {@link Kind} describes
 */
public record ComponentInvocation(
        Kind kind,
        ActorContext context,
        NodeSpi node,
        Object bean,
        @Nullable ProcessGuard guard,
        @Nullable Handler handler,
        @Nullable Object message) {

    /**
     * Returns the selected handler's method, the contract's method, or else the callback of {@link Actor}. For a start,
     * an inspection or a stop, the callback of {@code Actor} also stands for all the annotated methods that run.
     */
    public Method method() {
        if (handler != null) {
            return handler.method();
        }
        return message instanceof ContractCall call && kind == Kind.CONTRACT ? call.method() : kind.callback;
    }

    /** The kinds of callback. */
    @SuppressWarnings("ImmutableEnumChecker") // nothing changes the Method
    public enum Kind {
        /** The process starts. The message is null. */
        START("onStart"),
        /** A message was sent, and no reply is expected. Cron ticks are of this kind too. */
        MESSAGE("onMessage"),
        /** A caller waits for the reply to the message. */
        CALL("onCall"),
        /** A contract's method was called, one-way or not. The message is the {@link ContractCall}. */
        CONTRACT("onCall"),
        /** A topic has published. The message is the {@link Event}, not its payload. */
        EVENT("onEvent"),
        /** The process is a log sink. The message is the {@link LogEntry}. */
        LOG("onLog"),
        /** The process's executor has been given a task. The message is the {@link Runnable}. */
        TASK("onMessage"),
        /** The process is inspected. The message is null, and the result is a map of strings. */
        INSPECT("onInspect"),
        /** The process stops. The message is the {@link ExitStatus}. */
        STOP("onStop");

        private final Method callback;

        Kind(String name) {
            this.callback = requireNonNull(ReflectionUtils.findMethod(Actor.class, name, (Class<?>[]) null));
        }
    }
}
