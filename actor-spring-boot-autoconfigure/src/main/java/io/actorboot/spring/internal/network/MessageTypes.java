package io.actorboot.spring.internal.network;

import io.actorboot.ActorNode;
import io.actorboot.CallRejectedException;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.Rejections;
import io.actorboot.spring.internal.config.NetworkSettings;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.web.WebSerialization;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.json.JsonMapper;

/** Registers all the types that the application's messages, replies and rejections may have. */
record MessageTypes(List<BeanComponent> components, NetworkSettings settings, ApplicationContext context) {

    /** The libraries' rejections that arrive as their own classes. Any of them may be absent. */
    private static final List<String> LIBRARY_REJECTIONS = List.of(
            "jakarta.validation.ConstraintViolationException",
            "org.springframework.web.ErrorResponseException",
            "org.springframework.web.server.ResponseStatusException",
            "org.springframework.security.access.AccessDeniedException",
            "org.springframework.security.authorization.AuthorizationDeniedException",
            "org.springframework.security.authentication.AuthenticationCredentialsNotFoundException",
            "org.springframework.security.authentication.BadCredentialsException");

    void registerOn(ActorNode node, Logger log) {
        try {
            SpringTypes.registerOn(NetworkSpi.of(node));
            WebSerialization.registerOn(
                    node, context.getBeanProvider(JsonMapper.class).getIfUnique(JsonMapper::shared));
            CodecBeans.registerTypeCodecs(context, node.network());
            Stream.concat(
                            MessageScan.inPackages(context, settings.messagePackages()),
                            classes().flatMap(MessageScan::ofComponent))
                    .distinct()
                    .forEach(node.network()::register);
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    String.valueOf(e.getMessage()),
                    "Change that type, or take its @RemoteMessage or @ErlangRecord off.",
                    e);
        }
        List<BeanComponent> spread =
                components.stream().filter(BeanComponent::isClustered).toList();
        SpreadComponentTypes types =
                new SpreadComponentTypes(node, CodecBeans.byType(context).keySet(), log);
        spread.forEach(component -> types.register(component, settings.propagateAuthentication()));
        spread.stream()
                .flatMap(component -> component.definition().actorClass().declaredRejections().stream())
                .distinct()
                .forEach(rejection -> warnAboutClosedFields(rejection, log));
        for (Class<?> rejection : rejections()) {
            try {
                NetworkSpi.of(node).registerRejection(rejection);
            } catch (IllegalArgumentException e) {
                if (!spread.isEmpty() && CallRejectedException.class.isAssignableFrom(rejection)) {
                    log.warn(
                            "{} will reach a caller on another node without its class: {}",
                            rejection.getName(),
                            e.getMessage());
                } else {
                    log.debug("{} will reach a caller on another node without its class", rejection.getName(), e);
                }
            }
        }
    }

    /** The JDK does not open its fields. */
    private static void warnAboutClosedFields(Class<?> rejection, Logger log) {
        for (Class<?> level = rejection; level != Throwable.class; level = level.getSuperclass()) {
            if (level.getName().startsWith("java.")
                    && Stream.of(level.getDeclaredFields())
                            .anyMatch(field -> !Modifier.isStatic(field.getModifiers()))) {
                log.warn(
                        "{} will reach a caller on another node with its message, but without its fields from {}. If"
                                + " the caller needs them, throw an exception of your own that holds them.",
                        rejection.getName(),
                        level.getName());
                return;
            }
        }
    }

    private Stream<ActorClass> classes() {
        return components.stream().map(component -> component.definition().actorClass());
    }

    private List<Class<?>> rejections() {
        List<Class<? extends Exception>> declared = classes()
                .flatMap(type -> type.declaredRejections().stream())
                .distinct()
                .toList();
        ClassLoader loader = context.getClassLoader();
        return Stream.<Stream<? extends Class<?>>>of(
                        declared.stream(),
                        LIBRARY_REJECTIONS.stream()
                                .filter(name -> ClassUtils.isPresent(name, loader))
                                .map(name -> ClassUtils.resolveClassName(name, loader)),
                        MessageScan.exceptions(context, settings.messagePackages()),
                        MessageScan.exceptionsBeside(
                                context,
                                Stream.<Class<?>>concat(
                                        declared.stream(), classes().map(ActorClass::type))))
                .<Class<?>>flatMap(found -> found)
                .filter(type -> Rejections.isRejection(type, declared))
                .distinct()
                .toList();
    }
}
