package io.actorboot.spring.internal.handler;

import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.OnStop;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import org.springframework.core.env.PropertyResolver;

/**
 * The handlers and contracts of a component's class, which are found and checked once.
 *
 * @param type the class that the user wrote
 * @param contracts the contracts that the class implements
 * @param messages the handlers for one-way messages, which include the handlers for calls
 * @param calls the handlers for calls
 * @param triggers the handlers for events and cron ticks
 * @param contractRejections for each contract method, the {@code rejectsWith} of its implementation, if there is one
 * @param onStart the {@code @OnStart} methods, in the order in which they run
 * @param onInspect the {@code @OnInspect} methods, in the order in which they run
 * @param onStop the {@code @OnStop} methods, in the order in which they run
 * @param unproxyable the methods that a proxy could not intercept
 */
public record ActorClass(
        Class<?> type,
        List<Class<?>> contracts,
        HandlerTable messages,
        HandlerTable calls,
        Triggers triggers,
        Map<Method, List<Class<? extends RuntimeException>>> contractRejections,
        List<Handler> onStart,
        List<Handler> onInspect,
        List<Handler> onStop,
        List<String> unproxyable) {

    public static final List<Class<? extends Annotation>> HANDLER_ANNOTATIONS = List.of(
            OnMessage.class, OnCall.class, OnEvent.class, OnCron.class, OnStart.class, OnInspect.class, OnStop.class);

    /** Throws {@link ActorSetupException} for a mistake in the class. */
    public static ActorClass of(Class<?> type, PropertyResolver properties) {
        UnsupportedAnnotationCheck.check(type);
        return new HandlerScan(type).result(properties);
    }
}
