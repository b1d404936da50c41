package io.actorboot.spring.internal.handler;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/** Refuses the annotations and interfaces through which other threads would call a component's bean directly. */
public final class UnsupportedAnnotationCheck {

    private static final String USE_ORDINARY_BEAN = "Put it on an ordinary bean that sends a message to the component.";
    private static final String USE_TIMER = "Use @OnCron, or start a timer with ctx.sendEvery in an @OnStart method.";

    /**
     * Maps each unsupported annotation to advice for the user. The annotations are given by name, because most of them
     * are not on the classpath. They are also found as meta-annotations.
     */
    private static final Map<String, String> ACTIONS = Map.ofEntries(
            Map.entry("org.springframework.scheduling.annotation.Scheduled", USE_TIMER),
            Map.entry("org.springframework.scheduling.annotation.Schedules", USE_TIMER),
            Map.entry("org.springframework.scheduling.annotation.Async", "Remove it: callers use send or callAsync."),
            Map.entry("org.springframework.context.event.EventListener", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.web.bind.annotation.RequestMapping", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.messaging.handler.annotation.MessageMapping", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.integration.annotation.ServiceActivator", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.jms.annotation.JmsListener", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.kafka.annotation.KafkaListener", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.amqp.rabbit.annotation.RabbitListener", USE_ORDINARY_BEAN),
            Map.entry("org.springframework.pulsar.annotation.PulsarListener", USE_ORDINARY_BEAN),
            Map.entry("io.awspring.cloud.sqs.annotation.SqsListener", USE_ORDINARY_BEAN),
            Map.entry("jakarta.websocket.OnMessage", "Import io.actorboot.spring.OnMessage instead."));

    private UnsupportedAnnotationCheck() {}

    static void check(Class<?> type) {
        for (Class<?> callback :
                List.of(ApplicationListener.class, Lifecycle.class, ApplicationRunner.class, CommandLineRunner.class)) {
            if (callback.isAssignableFrom(type)) {
                throw new ActorSetupException(
                        "The component " + type.getName() + " implements " + callback.getSimpleName()
                                + ", which Spring would call around its mailbox.",
                        "Use @OnStart and @OnStop, or an ordinary bean that sends a message to the component.");
            }
        }
        check(type, type.getName());
        for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
            check(method, Handler.describe(method));
        }
    }

    /** Refuses a reactive transaction around a handler, because what the handler sends could not wait for it. */
    public static void checkReactiveTransactions(Class<?> type) {
        for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
            if (method.getReturnType().getPackageName().equals("reactor.core.publisher")
                    && isTransactional(type, method)) {
                throw new ActorSetupException(
                        Handler.describe(method) + " returns a "
                                + method.getReturnType().getSimpleName()
                                + " and is @Transactional, so what it sends would not wait for the reactive commit.",
                        "Put the annotation on an ordinary bean that the handler calls.");
            }
        }
    }

    public static boolean isTransactional(Class<?> type, Method method) {
        return !Modifier.isPrivate(method.getModifiers()) // Spring applies no advice to a private or static method
                && !Modifier.isStatic(method.getModifiers())
                && Stream.<AnnotatedElement>of(method, type)
                        .map(element ->
                                MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY))
                        .anyMatch(found -> found.isPresent("org.springframework.transaction.annotation.Transactional")
                                || found.isPresent("jakarta.transaction.Transactional"));
    }

    private static void check(AnnotatedElement element, String where) {
        MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream()
                .forEach(annotation -> {
                    String action = ACTIONS.get(annotation.getType().getName());
                    if (action != null) {
                        throw new ActorSetupException(
                                where + " is marked @"
                                        + annotation.getRoot().getType().getName()
                                        + ", which does not go through the component's mailbox.",
                                action);
                    }
                });
    }
}
