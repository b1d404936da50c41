package io.actorboot.spring.internal.handler;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Refuses what would have other threads call a component's bean, around its mailbox. */
public final class Bypasses {

    private static final String RELAY = "Put it on an ordinary bean that sends a message to the component.";
    private static final String TIMER = "Use @OnCron, or start a timer with ctx.sendEvery in an @OnStart method.";

    /** By name, because most of these are not on the classpath. Annotations that carry one of them count too. */
    private static final Map<String, String> CURES = Map.ofEntries(
            Map.entry("org.springframework.scheduling.annotation.Scheduled", TIMER),
            Map.entry("org.springframework.scheduling.annotation.Schedules", TIMER),
            Map.entry("org.springframework.scheduling.annotation.Async", "Remove it: callers use send or callAsync."),
            Map.entry("org.springframework.context.event.EventListener", RELAY),
            Map.entry("org.springframework.web.bind.annotation.RequestMapping", RELAY),
            Map.entry("org.springframework.messaging.handler.annotation.MessageMapping", RELAY),
            Map.entry("org.springframework.integration.annotation.ServiceActivator", RELAY),
            Map.entry("org.springframework.jms.annotation.JmsListener", RELAY),
            Map.entry("org.springframework.kafka.annotation.KafkaListener", RELAY),
            Map.entry("org.springframework.amqp.rabbit.annotation.RabbitListener", RELAY),
            Map.entry("org.springframework.pulsar.annotation.PulsarListener", RELAY),
            Map.entry("io.awspring.cloud.sqs.annotation.SqsListener", RELAY),
            Map.entry("jakarta.websocket.OnMessage", "Import io.actorboot.spring.OnMessage instead."));

    private Bypasses() {}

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

    /** Refuses the advice that calls a method later, on the thread of a cache's or a database's driver. */
    public static void checkAdvice(Class<?> type, boolean reactiveTransactions) {
        for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
            if (Modifier.isPrivate(method.getModifiers()) || Modifier.isStatic(method.getModifiers())) {
                continue; // Spring advises neither
            }
            Class<?> result = method.getReturnType();
            boolean reactive = result.getPackageName().equals("reactor.core.publisher");
            if (reactive || CompletionStage.class.isAssignableFrom(result)) {
                refuse(type, method, "org.springframework.cache.annotation.Cacheable");
            }
            if (reactive && reactiveTransactions) {
                refuse(type, method, "org.springframework.transaction.annotation.Transactional");
                refuse(type, method, "jakarta.transaction.Transactional");
            }
        }
    }

    private static void refuse(Class<?> type, Method method, String advice) {
        if (Stream.<AnnotatedElement>of(method, type)
                .anyMatch(element -> MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(advice))) {
            throw new ActorSetupException(
                    Handler.describe(method) + " returns a "
                            + method.getReturnType().getSimpleName() + " and is @" + ClassUtils.getShortName(advice)
                            + ", so Spring may run it later, outside its process.",
                    "Put the annotation on an ordinary bean that the handler calls.");
        }
    }

    private static void check(AnnotatedElement element, String where) {
        MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream()
                .forEach(annotation -> {
                    String cure = CURES.get(annotation.getType().getName());
                    if (cure != null) {
                        throw new ActorSetupException(
                                where + " is marked @"
                                        + annotation.getRoot().getType().getName()
                                        + ", which does not go through the component's mailbox.",
                                cure);
                    }
                });
    }
}
