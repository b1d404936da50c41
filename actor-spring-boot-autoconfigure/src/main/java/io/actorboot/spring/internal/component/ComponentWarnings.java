package io.actorboot.spring.internal.component;

import io.actorboot.CallTimeout;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.handler.UnsupportedAnnotationCheck;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.context.annotation.Scope;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Warns at the start about what a component declares and will not get. Such a component still starts. */
final class ComponentWarnings {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Component");

    private ComponentWarnings() {}

    static void log(ComponentDefinition component, boolean hasReactiveTransactions) {
        ActorClass type = component.actorClass();
        String name = StringUtils.capitalize(component.toString());
        if (type.hasAnnotation("org.springframework.resilience.annotation.ConcurrencyLimit")) {
            LOG.warn(
                    "{} has @ConcurrencyLimit. It limits nothing, because each process has its own bean and runs one"
                            + " handler at a time. It also keeps every bean that has ever been called in memory. Put it"
                            + " on an ordinary bean that the handlers call.",
                    name);
        }
        MergedAnnotations.from(type.type()).stream(Scope.class)
                .filter(scope -> !scope.getString("scopeName").equals("prototype"))
                .forEach(scope -> LOG.warn(
                        "{} is marked @{}, which has no effect, because its bean lives as long as its process. Remove"
                                + " the annotation, and inject a bean of that scope, such as one that holds the"
                                + " settings.",
                        name,
                        scope.getRoot().getType().getSimpleName()));
        type.contractMethods().forEach(method -> warnAboutCheckedExceptions(type, method));
        type.contractMethods().forEach(method -> warnAboutUndeclaredRejections(type, method));
        if (Stream.<AnnotatedElement>concat(
                        Stream.of(type.type()), Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type.type())))
                .filter(element -> !(element instanceof Method method
                        && method.getDeclaringClass().isInterface()))
                .anyMatch(element -> element.isAnnotationPresent(CallTimeout.class))) {
            LOG.warn(
                    "{} has a @CallTimeout that has no effect, because callers do not see the class. Put"
                            + " @CallTimeout on" + " the contract or on its method.",
                    name);
        }
        Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type.type(), MethodSignatures::isSuspending))
                .filter(method ->
                        hasReactiveTransactions && UnsupportedAnnotationCheck.isTransactional(type.type(), method))
                .forEach(method -> LOG.warn(
                        "{} is a suspending function and is @Transactional. A reactive transaction does not cover its"
                                + " code or what it sends. For such a transaction, put the annotation on an ordinary"
                                + " bean that the handler calls.",
                        Handler.describe(method)));
    }

    /** A proxy cannot throw a checked exception that its method does not declare, and Kotlin declares none. */
    private static void warnAboutUndeclaredRejections(ActorClass type, Method declared) {
        if (MethodSignatures.isSuspending(declared) || Handler.repliesLater(declared.getReturnType())) {
            return;
        }
        for (Class<?> rejection : type.contractRejections().getOrDefault(declared, List.of())) {
            if (!RuntimeException.class.isAssignableFrom(rejection)
                    && !rejection.isAssignableFrom(RuntimeException.class)
                    && Stream.of(declared.getExceptionTypes())
                            .noneMatch(each -> each.isAssignableFrom(rejection) || rejection.isAssignableFrom(each))) {
                LOG.warn(
                        "{} does not declare its rejection {}, so its caller gets an ActorException with that cause."
                                + " Declare it in the contract, with 'throws' in Java or with @Throws in Kotlin.",
                        Handler.describe(declared),
                        rejection.getName());
            }
        }
    }

    private static void warnAboutCheckedExceptions(ActorClass type, Method declared) {
        Method implementation = AopUtils.getMostSpecificMethod(declared, type.type());
        List<Class<? extends Exception>> named = type.contractRejections().getOrDefault(declared, List.of());
        for (Class<?> thrown : implementation.getExceptionTypes()) {
            boolean isChecked =
                    Exception.class.isAssignableFrom(thrown) && !RuntimeException.class.isAssignableFrom(thrown);
            if (isChecked && thrown != InterruptedException.class && !Rejections.isRejection(thrown, named)) {
                LOG.warn(
                        "{} declares {}, but its caller will never catch it, because it crashes the process. If it is"
                                + " an answer, mark the method @OnCall(rejectsWith = {}.class).",
                        Handler.describe(implementation),
                        thrown.getName(),
                        thrown.getSimpleName());
            }
        }
    }
}
