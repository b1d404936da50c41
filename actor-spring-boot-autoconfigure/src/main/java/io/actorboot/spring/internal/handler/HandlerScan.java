package io.actorboot.spring.internal.handler;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.OneWay;
import io.actorboot.Request;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.OnStop;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.web.HttpCall;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.PropertyResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reads the annotated methods of one class, and checks their signatures. */
final class HandlerScan {

    private final Class<?> type;
    private final List<Class<?>> contracts;
    private final Map<Class<? extends Annotation>, List<Handler>> found = new HashMap<>();
    private final Map<Method, List<Class<? extends Exception>>> contractRejections = new HashMap<>();
    private final List<String> unproxyable = new ArrayList<>();

    HandlerScan(Class<?> type) {
        this.type = type;
        this.contracts = supertypes(type)
                .filter(candidate -> candidate.isInterface() && candidate.isAnnotationPresent(ActorContract.class))
                .distinct()
                .toList();
    }

    private static Stream<Class<?>> supertypes(Class<?> type) {
        Stream<Class<?>> parents =
                Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()));
        return Stream.concat(Stream.of(type), parents.flatMap(HandlerScan::supertypes));
    }

    ActorClass result(PropertyResolver properties) {
        Set<Method> implementations = readContracts();
        ReflectionUtils.MethodFilter annotated = method -> !kindsOf(method).isEmpty();
        for (Method method : MethodIntrospector.selectMethods(type, annotated)) {
            if (!implementations.contains(method) || !kindsOf(method).equals(List.of(OnCall.class))) {
                read(method);
            }
        }
        if (found.isEmpty() && contracts.isEmpty() && !Actor.class.isAssignableFrom(type)) {
            throw new ActorSetupException(
                    "The component " + type.getName() + " has no handlers.",
                    "Mark methods with @OnMessage or @OnCall, implement an interface that is marked @ActorContract, "
                            + "or implement Actor.");
        }
        List<Handler> calls = all(OnCall.class);
        return new ActorClass(
                type,
                contracts,
                new HandlerTable(Stream.concat(all(OnMessage.class).stream(), calls.stream())
                        .toList()),
                new HandlerTable(calls),
                Triggers.of(all(OnEvent.class), all(OnCron.class), properties),
                Map.copyOf(contractRejections),
                superclassFirst(OnStart.class),
                superclassFirst(OnInspect.class),
                superclassFirst(OnStop.class).reversed(),
                List.copyOf(unproxyable));
    }

    private Set<Method> readContracts() {
        Set<Method> implementations = new HashSet<>();
        for (Class<?> contract : contracts) {
            for (Method declared : contract.getMethods()) {
                if (declared.isAnnotationPresent(OneWay.class) && !MethodSignatures.isVoid(declared)) {
                    throw setupError(
                            declared, "is marked @OneWay but returns a value", "Make it void, or drop @OneWay.");
                }
                Method implementation = AopUtils.getMostSpecificMethod(declared, type);
                implementations.add(implementation);
                noteIfUnproxyable(implementation);
                OnCall onCall = AnnotatedElementUtils.findMergedAnnotation(implementation, OnCall.class);
                if (onCall != null) {
                    contractRejections.put(declared, List.of(onCall.rejectsWith()));
                }
            }
        }
        return implementations;
    }

    private static List<Class<? extends Annotation>> kindsOf(Method method) {
        return ActorClass.HANDLER_ANNOTATIONS.stream()
                .filter(kind -> AnnotatedElementUtils.hasAnnotation(method, kind))
                .toList();
    }

    private void read(Method method) {
        List<Class<? extends Annotation>> kinds = kindsOf(method);
        Class<? extends Annotation> kind = kinds.getFirst();
        String marked = "is marked @" + kind.getSimpleName();
        if (kinds.size() > 1) {
            throw setupError(method, marked + " and @" + kinds.get(1).getSimpleName(), "Keep one of the annotations.");
        }
        if (Modifier.isPrivate(method.getModifiers()) || Modifier.isStatic(method.getModifiers())) {
            String modifier = Modifier.isPrivate(method.getModifiers()) ? "private" : "static";
            throw setupError(method, marked + " but is " + modifier, "Remove '" + modifier + "'.");
        }
        if (Actor.class.isAssignableFrom(type) && ClassUtils.hasMethod(Actor.class, method)) {
            throw setupError(method, marked + " and overrides Actor's method too", "Remove the annotation.");
        }
        checkParameters(method, kind, marked);
        Handler handler = new Handler(type, method);
        checkResult(handler, kind, marked);
        noteIfUnproxyable(method);
        found.computeIfAbsent(kind, key -> new ArrayList<>()).add(handler);
    }

    private void noteIfUnproxyable(Method method) {
        int modifiers = method.getModifiers();
        boolean outOfReach = !Modifier.isPublic(modifiers)
                && !Modifier.isProtected(modifiers)
                && !method.getDeclaringClass().getPackageName().equals(type.getPackageName());
        if (Modifier.isFinal(modifiers) || outOfReach) {
            unproxyable.add(Handler.describe(method));
        }
    }

    private static void checkParameters(Method method, Class<? extends Annotation> kind, String marked) {
        List<Class<?>> others = new ArrayList<>(
                List.of(method.getParameterTypes()).subList(0, MethodSignatures.parameterCount(method)));
        others.remove(ActorContext.class);
        String allowed;
        boolean fits;
        if (kind == OnMessage.class || kind == OnCall.class) {
            allowed = "Give it one parameter for the message and, optionally, one for the ActorContext.";
            fits = others.size() == 1 && others.getFirst() != ActorContext.class;
        } else if (kind == OnEvent.class) {
            allowed = "Give it at most one parameter for the payload, the Event and the ActorContext.";
            others.remove(Event.class);
            fits = others.size() <= 1 && !others.contains(ActorContext.class) && !others.contains(Event.class);
        } else if (kind == OnCron.class) {
            allowed = "Give it at most a CronTick and an ActorContext.";
            fits = others.isEmpty() || others.equals(List.of(CronTick.class));
        } else if (kind == OnStop.class) {
            allowed = "Give it at most an ExitStatus and an ActorContext.";
            fits = others.isEmpty() || others.equals(List.of(ExitStatus.class));
        } else {
            allowed = "Give it at most an ActorContext.";
            fits = others.isEmpty();
        }
        if (!fits) {
            throw setupError(method, marked + " but has other parameters than such a method takes", allowed);
        }
    }

    private void checkResult(Handler handler, Class<? extends Annotation> kind, String marked) {
        Method method = handler.method();
        if (kind == OnCall.class) {
            checkReply(handler);
        } else if (kind == OnInspect.class) {
            if (!Map.class.isAssignableFrom(
                    ResolvableType.forType(MethodSignatures.resultType(method)).toClass())) {
                throw setupError(method, marked + " but does not return a Map", "Return a Map of names to values.");
            }
        } else if (!MethodSignatures.isVoid(method)) {
            String action = kind == OnMessage.class ? "Make it void, or mark it @OnCall instead." : "Make it void.";
            throw setupError(method, marked + " but returns a value, which nobody would get", action);
        }
    }

    private void checkReply(Handler handler) {
        Method method = handler.method();
        ResolvableType promised = handler.messageType().as(Request.class).getGeneric();
        ResolvableType returned = Handler.replyTypeOf(method, type);
        // An HttpCall may be answered with any value.
        if (handler.messageClass() == HttpCall.class
                || promised.resolve() == null
                || promised.toClass() == Object.class
                || returned.resolve() == null) {
            return;
        }
        boolean fits = returned.toClass() == void.class
                // A void method that takes the context can defer or forward the reply.
                ? promised.toClass() == Void.class
                        || promised.toClass().getName().equals("kotlin.Unit")
                        || MethodSignatures.parameterCount(method) == 2
                : returned.toClass().isPrimitive()
                        ? ClassUtils.isAssignable(promised.toClass(), returned.toClass())
                        : promised.isAssignableFromResolvedPart(returned);
        if (!fits) {
            throw setupError(
                    method,
                    "returns " + returned + ", but " + handler.messageClass().getSimpleName() + " is a Request<"
                            + promised + ">",
                    "Return a " + promised + ", or change the request's type argument.");
        }
    }

    private List<Handler> all(Class<? extends Annotation> kind) {
        return found.getOrDefault(kind, List.of());
    }

    private List<Handler> superclassFirst(Class<? extends Annotation> kind) {
        Map<Class<?>, Handler> byOwner = new HashMap<>();
        for (Handler handler : all(kind)) {
            Handler other = byOwner.put(handler.method().getDeclaringClass(), handler);
            if (other != null) {
                throw new ActorSetupException(
                        handler + " and " + other + " are both marked @" + kind.getSimpleName()
                                + ", so their order is ambiguous.",
                        "Mark one, and call the other from it.");
            }
        }
        return all(kind).stream()
                .sorted(Comparator.comparingInt(
                        handler -> depth(handler.method().getDeclaringClass())))
                .toList();
    }

    private static int depth(@Nullable Class<?> type) {
        return type == null ? 0 : 1 + depth(type.getSuperclass());
    }

    private static ActorSetupException setupError(Method method, String problem, String action) {
        return new ActorSetupException(Handler.describe(method) + " " + problem + ".", action);
    }
}
