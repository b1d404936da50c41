package io.actorboot.spring.internal.component;

import io.actorboot.Actor;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.Supervisor;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/** Tells Spring AOT which proxies, methods and fields of the components are used by reflection. */
final class ComponentHints implements BeanFactoryInitializationAotProcessor {

    @Override
    public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
            ConfigurableListableBeanFactory beans) {
        ComponentRegistrar registrar =
                beans.getBeanProvider(ComponentRegistrar.class).getIfAvailable();
        if (registrar == null) {
            return null;
        }
        return (generation, code) -> {
            RuntimeHints hints = generation.getRuntimeHints();
            hints.reflection().registerType(Actor.class, MemberCategory.INVOKE_PUBLIC_METHODS);
            List.of(Supervisor.class, Pool.class).forEach(contract -> addContract(hints, contract));
            registrar.components().forEach(component -> addComponent(hints, component.actorClass()));
        };
    }

    private static void addContract(RuntimeHints hints, Class<?> contract) {
        hints.proxies().registerJdkProxy(contract);
        Stream.concat(Stream.of(contract), Stream.of(contract.getMethods()).map(Method::getDeclaringClass))
                .forEach(type -> hints.reflection().registerType(type, MemberCategory.INVOKE_PUBLIC_METHODS));
    }

    private static void addComponent(RuntimeHints hints, ActorClass component) {
        component.contracts().forEach(contract -> addContract(hints, contract));
        for (Class<?> type = component.type(); type != null && type != Object.class; type = type.getSuperclass()) {
            hints.reflection()
                    .registerType(type, MemberCategory.INVOKE_DECLARED_METHODS, MemberCategory.ACCESS_DECLARED_FIELDS);
        }
        // These types are serialized for another node, for a web client or for the database.
        BindingReflectionHintsRegistrar values = new BindingReflectionHintsRegistrar();
        Stream.concat(
                        component.contractMethods().stream(),
                        component.messages().all().stream().map(Handler::method))
                .forEach(method -> {
                    values.registerReflectionHints(
                            hints.reflection(),
                            Arrays.copyOf(method.getGenericParameterTypes(), MethodSignatures.parameterCount(method)));
                    values.registerReflectionHints(hints.reflection(), MethodSignatures.resultType(method));
                });
        component.declaredRejections().forEach(type -> values.registerReflectionHints(hints.reflection(), type));
        ReflectionUtils.doWithFields(
                component.type(),
                field -> values.registerReflectionHints(hints.reflection(), field.getGenericType()),
                field -> MergedAnnotations.from(field).isPresent("io.actorboot.durable.Durable"));
    }
}
