package io.actorboot.spring.internal.handler;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import org.springframework.core.env.PropertyResolver;

/**
 * All that a component's class can do, found out and checked once.
 *
 * @param type the class that the user wrote
 * @param contracts the contracts that it implements
 * @param messages the handlers for what is sent, which include those for calls
 * @param calls the handlers for calls
 * @param triggers the handlers for events and ticks
 * @param contractRejections what each contract method's implementation rejects with, where it says so
 * @param onStart in the order in which they run
 * @param onInspect likewise
 * @param onStop likewise
 * @param unproxyable those that a proxy could not intercept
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

    /** Throws {@link ActorSetupException} for a mistake in the class. */
    public static ActorClass of(Class<?> type, PropertyResolver properties) {
        Bypasses.check(type);
        return new HandlerScan(type).result(properties);
    }
}
