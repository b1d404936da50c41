package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.spring.KeyedActors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/** Explains why a type that a component has cannot be injected. Spring would only say that no bean has the type. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class MissingContractFailureAnalyzer extends AbstractFailureAnalyzer<NoSuchBeanDefinitionException> {

    private final @Nullable BeanFactory beanFactory;
    private final Environment environment;

    MissingContractFailureAnalyzer(@Nullable BeanFactory beanFactory, Environment environment) {
        this.beanFactory = beanFactory;
        this.environment = environment;
    }

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, NoSuchBeanDefinitionException cause) {
        ResolvableType type = cause.getResolvableType();
        boolean keys = type != null && type.toClass() == KeyedActors.class;
        Class<?> wanted = keys ? requireNonNull(type).resolveGeneric() : cause.getBeanType();
        if (!(beanFactory instanceof ConfigurableListableBeanFactory beans)
                || wanted == null
                || cause.getNumberOfBeansFound() > 0) {
            return null;
        }
        if (wanted == ActorRef.class && !keys) {
            return unknownName(beans, cause);
        }
        boolean isContract = wanted.isAnnotationPresent(ActorContract.class);
        // The singletons, including the registrar, have been destroyed by now. Only the definitions are left.
        return Arrays.stream(beans.getBeanNamesForType(wanted, true, false))
                .filter(beans::containsBeanDefinition)
                .flatMap(beanName -> ComponentDefinition.find(beans, beanName, environment).stream())
                .filter(component -> keys || !isContract || !component.startsWithApplication() || component.isKeyed())
                .findFirst()
                .map(component -> new FailureAnalysis(
                        keys
                                ? "A bean injects KeyedActors<" + wanted.getName() + ">, which " + component
                                        + " does not offer."
                                : "A bean injects " + wanted.getName() + ", which only " + component + " offers.",
                        isContract || !wanted.isInterface()
                                ? component.injectionAdvice()
                                : "Mark that interface @ActorContract.",
                        cause))
                .orElse(null);
    }

    private FailureAnalysis unknownName(ConfigurableListableBeanFactory beans, NoSuchBeanDefinitionException cause) {
        List<String> names = Arrays.stream(beans.getBeanDefinitionNames())
                .flatMap(beanName -> ComponentDefinition.find(beans, beanName, environment).stream())
                .filter(ComponentDefinition::startsWithApplication)
                .map(ComponentDefinition::name)
                .sorted()
                .toList();
        return new FailureAnalysis(
                "A bean injects an ActorRef that no component or supervisor offers. " + cause.getMessage(),
                "Give @Qualifier the name of a supervisor, or of one of the components " + names
                        + ". For any other name, inject the ActorNode and call node.ref(name).",
                cause);
    }
}
