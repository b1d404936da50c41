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
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.env.PropertyResolver;
import org.springframework.util.ReflectionUtils;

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
        Map<Method, List<Class<? extends Exception>>> contractRejections,
        List<Handler> onStart,
        List<Handler> onInspect,
        List<Handler> onStop,
        List<String> unproxyable) {

    public static final List<Class<? extends Annotation>> HANDLER_ANNOTATIONS = List.of(
            OnMessage.class, OnCall.class, OnEvent.class, OnCron.class, OnStart.class, OnInspect.class, OnStop.class);

    /** Returns the methods of the contracts, as the contracts declare them. */
    public List<Method> contractMethods() {
        return contracts.stream()
                .flatMap(contract -> Stream.of(contract.getMethods()))
                .filter(method -> !Modifier.isStatic(method.getModifiers()))
                .distinct()
                .toList();
    }

    /** Returns the classes that any of the component's methods names in {@code rejectsWith}. */
    public List<Class<? extends Exception>> declaredRejections() {
        return Stream.concat(calls.all().stream().map(Handler::rejectsWith), contractRejections.values().stream())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** Returns whether the class, one of its methods or a supertype has the annotation with this name. */
    public boolean hasAnnotation(String name) {
        return Stream.<AnnotatedElement>concat(
                        Stream.of(type),
                        Stream.of(
                                ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)))
                .anyMatch(element -> MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(name));
    }

    /** Throws {@link ActorSetupException} for a mistake in the class. */
    public static ActorClass of(Class<?> type, PropertyResolver properties) {
        UnsupportedAnnotationCheck.check(type);
        return new HandlerScan(type).result(properties);
    }
}
