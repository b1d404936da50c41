package io.actorboot.spring.internal.network;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContract;
import io.actorboot.RemoteMessage;
import io.actorboot.spring.internal.handler.ActorClass;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the application's types that may cross the network. */
final class MessageScan {

    private MessageScan() {}

    /** The marked types in the application's packages and in those given, and the contracts there. */
    static Stream<Class<?>> inPackages(ApplicationContext context, List<String> further) {
        ClassPathScanningCandidateComponentProvider scanner =
                new ClassPathScanningCandidateComponentProvider(false, context.getEnvironment()) {
                    @Override
                    protected boolean isCandidateComponent(AnnotatedBeanDefinition definition) {
                        return definition.getMetadata().isIndependent();
                    }
                };
        scanner.setResourceLoader(context);
        scanner.addIncludeFilter(new AnnotationTypeFilter(RemoteMessage.class, false));
        scanner.addIncludeFilter(new AnnotationTypeFilter(ActorContract.class, false));
        BeanFactory beans = context.getAutowireCapableBeanFactory();
        List<String> own = AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of();
        return Stream.concat(own.stream(), further.stream())
                .flatMap(name -> scanner.findCandidateComponents(name).stream())
                .map(found -> ClassUtils.resolveClassName(
                        requireNonNull(found.getBeanClassName()), context.getClassLoader()));
    }

    /** A component's contracts, and the marked types that its methods take, wherever those are. */
    static Stream<Class<?>> ofComponent(ActorClass component) {
        Stream<Class<?>> taken = Stream.of(ReflectionUtils.getUniqueDeclaredMethods(component.type()))
                .flatMap(method -> Stream.of(method.getParameterTypes()))
                .filter(type -> type.isAnnotationPresent(RemoteMessage.class));
        return Stream.concat(component.contracts().stream(), taken);
    }
}
