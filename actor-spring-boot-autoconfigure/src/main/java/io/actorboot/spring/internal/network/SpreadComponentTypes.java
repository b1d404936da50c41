package io.actorboot.spring.internal.network;

import io.actorboot.ActorNode;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Period;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.springframework.core.ResolvableType;
import org.springframework.util.StringUtils;

/**
 * Registers what the handlers of a component take and return, if the component's processes may be on other nodes of a
 * cluster. A component that was written for one node then runs on several without further annotations. It warns about
 * whatever would work only for the keys of the caller's own node.
 */
final class SpreadComponentTypes {

    /** Actor Boot's types in these packages are built in, or are given to a handler by its own node. */
    private static final Pattern OWN_PACKAGES =
            Pattern.compile("io\\.actorboot(\\.(io|cron|cluster|supervision|spring\\.web))?");

    /** An application does not implement the interfaces in these packages with its own messages. */
    private static final Pattern LIBRARY_PACKAGES =
            Pattern.compile("(java|reactor|kotlinx|org\\.reactivestreams)\\b.*");

    /** An interface of the JDK can cross the network if one of these built-in classes has it. */
    private static final List<Class<?>> BUILT_IN = List.of(
            String.class,
            BigDecimal.class,
            ZonedDateTime.class,
            ZoneOffset.class,
            Duration.class,
            Period.class,
            LinkedList.class,
            TreeSet.class,
            TreeMap.class,
            Map.Entry.class,
            Charset.class,
            Record.class,
            Enum.class);

    private static final List<String> METHOD_SECURITY = List.of(
            "org.springframework.security.access.prepost.PreAuthorize",
            "org.springframework.security.access.prepost.PostAuthorize",
            "org.springframework.security.access.prepost.PreFilter",
            "org.springframework.security.access.prepost.PostFilter",
            "org.springframework.security.access.annotation.Secured",
            "jakarta.annotation.security.RolesAllowed");

    private final ActorNode node;
    private final Set<Class<?>> typesWithCodec;
    private final Logger log;

    SpreadComponentTypes(ActorNode node, Set<Class<?>> typesWithCodec, Logger log) {
        this.node = node;
        this.typesWithCodec = typesWithCodec;
        this.log = log;
    }

    void register(BeanComponent component, boolean propagatesAuthentication) {
        ActorClass type = component.definition().actorClass();
        Stream.concat(type.messages().all().stream().map(Handler::method), type.contractMethods().stream())
                .forEach(method -> registerSignature(method, type.type()));
        type.declaredRejections()
                .forEach(rejection ->
                        register(ResolvableType.forClass(rejection), "a rejection of " + component.definition(), 0));
        if (!propagatesAuthentication && METHOD_SECURITY.stream().anyMatch(type::hasAnnotation)) {
            log.warn(
                    "{} uses method security, but a call from another node has no authentication, so it will be denied."
                            + " Set actor.network.propagate-authentication=true on all nodes, or check the caller"
                            + " before the call.",
                    StringUtils.capitalize(component.definition().toString()));
        }
    }

    private void registerSignature(Method method, Class<?> component) {
        for (int i = 0; i < MethodSignatures.parameterCount(method); i++) {
            register(
                    ResolvableType.forMethodParameter(method, i, component),
                    "a parameter of " + Handler.describe(method),
                    0);
        }
        ResolvableType reply = Handler.replyTypeOf(method, component);
        register(
                reply.toClass() == Future.class || MethodSignatures.isPublisher(reply.toClass())
                        ? reply.getGeneric()
                        : reply,
                "the result of " + Handler.describe(method),
                0);
    }

    private void register(ResolvableType type, String role, int depth) {
        String problem = tryRegister(type.toClass());
        if (problem != null) {
            log.warn(
                    "{} is {}, and will not reach a process on another node of the cluster: {}",
                    type.toClass().getTypeName(),
                    role,
                    problem);
        } else if (depth < 8) { // a type may be its own type argument
            Stream.of(type.getGenerics()).forEach(argument -> register(argument, role, depth + 1));
        }
    }

    /** Returns why the type cannot be serialized, or null if it has been registered. */
    private @Nullable String tryRegister(Class<?> type) {
        if (type.isPrimitive() || OWN_PACKAGES.matcher(type.getPackageName()).matches()) {
            return null;
        }
        if (Modifier.isAbstract(type.getModifiers())
                && !type.isArray()
                && !type.isEnum()
                && !Throwable.class.isAssignableFrom(type)
                && LIBRARY_PACKAGES.matcher(type.getPackageName()).matches()
                && BUILT_IN.stream().noneMatch(type::isAssignableFrom)
                && typesWithCodec.stream().noneMatch(encoded -> encoded.isAssignableFrom(type))) {
            return "no class of that type is built in. Send its content in a record or a List, or register a"
                    + " Codec for it.";
        }
        try {
            node.network().register(type);
            return null;
        } catch (IllegalArgumentException e) {
            return e.getMessage();
        }
    }
}
