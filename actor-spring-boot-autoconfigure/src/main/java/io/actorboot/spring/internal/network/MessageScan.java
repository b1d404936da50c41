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
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.core.type.filter.TypeFilter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the application's types that may cross the network. */
public final class MessageScan {

    /** Given by name, because actor-erlang may be absent. */
    private static final String ERLANG_RECORD = "io.actorboot.erlang.ErlangRecord";

    private static final String WITH_SUBPACKAGES = "**/*.class";

    private MessageScan() {}

    /** Finds the annotated message types and the contracts in the application's packages and in the given packages. */
    public static Stream<Class<?>> inPackages(ApplicationContext context, List<String> extraPackages) {
        return scan(
                context,
                withOwnPackages(context, extraPackages),
                WITH_SUBPACKAGES,
                new AnnotationTypeFilter(RemoteMessage.class, false),
                (type, others) -> type.getAnnotationMetadata().hasAnnotation(ERLANG_RECORD),
                new AnnotationTypeFilter(ActorContract.class, false));
    }

    private static Stream<String> withOwnPackages(ApplicationContext context, List<String> extraPackages) {
        BeanFactory beans = context.getAutowireCapableBeanFactory();
        List<String> own = AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of();
        return Stream.concat(own.stream(), extraPackages.stream());
    }

    private static Stream<Class<?>> scan(
            ApplicationContext context, Stream<String> packages, String files, TypeFilter... filters) {
        ClassPathScanningCandidateComponentProvider scanner =
                new ClassPathScanningCandidateComponentProvider(false, context.getEnvironment()) {
                    @Override
                    protected boolean isCandidateComponent(AnnotatedBeanDefinition definition) {
                        return definition.getMetadata().isIndependent();
                    }
                };
        scanner.setResourceLoader(context);
        List.of(filters).forEach(scanner::addIncludeFilter);
        scanner.setResourcePattern(files);
        return packages.flatMap(name -> scanner.findCandidateComponents(name).stream())
                .map(found -> ClassUtils.resolveClassName(
                        requireNonNull(found.getBeanClassName()), context.getClassLoader()));
    }

    /** Finds the exceptions in the application's packages and in the given packages. */
    static Stream<Class<?>> exceptions(ApplicationContext context, List<String> extraPackages) {
        return scan(
                context,
                withOwnPackages(context, extraPackages),
                WITH_SUBPACKAGES,
                new AssignableTypeFilter(Exception.class));
    }

    /** Finds the exceptions that are in the same package as one of the classes. */
    static Stream<Class<?>> exceptionsBeside(ApplicationContext context, Stream<Class<?>> classes) {
        Stream<String> packages = classes.map(Class::getPackageName)
                .filter(name -> !name.isEmpty() && !name.startsWith("java."))
                .distinct();
        return scan(context, packages, "*.class", new AssignableTypeFilter(Exception.class));
    }

    /** Finds a component's contracts, and the annotated message types that its methods take, in any package. */
    static Stream<Class<?>> ofComponent(ActorClass component) {
        Stream<Class<?>> taken = Stream.of(ReflectionUtils.getUniqueDeclaredMethods(component.type()))
                .flatMap(method -> Stream.of(method.getParameterTypes()))
                .filter(type -> type.isAnnotationPresent(RemoteMessage.class)
                        || AnnotatedElementUtils.isAnnotated(type, ERLANG_RECORD));
        return Stream.concat(component.contracts().stream(), taken);
    }
}
