package io.actorboot.spring.internal.component;

import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.CronHandler;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.PropertyResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * A component as its class declares it.
 *
 * @param name the component's name
 * @param beanName the name of its prototype bean
 * @param supervisor the supervisor that its annotation names, or an empty string
 * @param annotation its annotation
 * @param order its position among its siblings
 * @param actorClass its handlers
 */
public record ComponentDefinition(
        String name, String beanName, String supervisor, ActorComponent annotation, int order, ActorClass actorClass) {

    /** Returns the component that a bean definition declares, if any. No bean is instantiated. */
    static Optional<ComponentDefinition> find(
            ConfigurableListableBeanFactory beans, String beanName, PropertyResolver properties) {
        Class<?> beanType = beans.getBeanDefinition(beanName).isAbstract() ? null : beans.getType(beanName, false);
        if (beanType == null) {
            return Optional.empty();
        }
        Class<?> type = ClassUtils.getUserClass(beanType);
        return Optional.ofNullable(AnnotatedElementUtils.findMergedAnnotation(type, ActorComponent.class))
                .map(annotation -> of(
                        beanName,
                        type,
                        annotation,
                        beans.findAnnotationOnBean(beanName, Order.class, false),
                        properties));
    }

    private static ComponentDefinition of(
            String beanName,
            Class<?> type,
            ActorComponent annotation,
            @Nullable Order order,
            PropertyResolver properties) {
        // The bean name of an imported class is its fully qualified name.
        String fallback =
                beanName.equals(type.getName()) ? StringUtils.uncapitalizeAsProperty(type.getSimpleName()) : beanName;
        String name =
                annotation.name().isEmpty() ? fallback : properties.resolveRequiredPlaceholders(annotation.name());
        try {
            SpawnOptions.named(name).withMailboxCapacity(annotation.mailboxCapacity());
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    "The @ActorComponent on " + type.getName() + " is not valid: " + e.getMessage() + ".",
                    "Correct that attribute.",
                    e);
        }
        int position = order == null ? Ordered.LOWEST_PRECEDENCE : order.value();
        return new ComponentDefinition(
                name,
                beanName,
                properties.resolveRequiredPlaceholders(annotation.supervisor()),
                annotation,
                position,
                checked(ActorClass.of(type, properties), annotation));
    }

    private static ActorClass checked(ActorClass type, ActorComponent annotation) {
        List<CronHandler> jobs = type.triggers().jobs();
        if (!jobs.isEmpty() && Set.of(Instances.ON_DEMAND, Instances.PER_KEY).contains(annotation.instances())) {
            throw new ActorSetupException(
                    jobs.getFirst().handler() + " is marked @OnCron, but its component is " + annotation.instances()
                            + " and so has no one process to send ticks to.",
                    "Move it to a component with instances = ONE, or start a timer with ctx.sendEvery.");
        }
        return type;
    }

    /** Whether a process with the component's name starts with the application. */
    public boolean startsWithApplication() {
        return annotation.instances() != Instances.ON_DEMAND;
    }

    public boolean isOnePerCluster() {
        return annotation.instances() == Instances.ONE_PER_CLUSTER;
    }

    public boolean isKeyed() {
        return annotation.instances() == Instances.PER_KEY;
    }

    /** Returns the type arguments with which {@code KeyedActors} can be injected. */
    List<Class<?>> keyedContracts() {
        return actorClass.contracts().isEmpty() ? List.of(ActorRef.class) : actorClass.contracts();
    }

    ActorSetupException injectedDirectly() {
        return new ActorSetupException(
                "Something injects or looks up the bean of " + this
                        + ", whose methods it would call around the mailbox.",
                injectionAdvice()
                        + " Inject by type, not with @Resource, and order components with @Order, not @DependsOn.");
    }

    String injectionAdvice() {
        if (isKeyed()) {
            return "It is PER_KEY: inject KeyedActors<"
                    + keyedContracts().getFirst().getSimpleName() + ">, and call get(key).";
        }
        String contracts = actorClass.contracts().stream()
                .map(contract -> "its contract " + contract.getName() + ", or ")
                .collect(Collectors.joining());
        return startsWithApplication()
                ? "Inject " + contracts + "@Qualifier(\"" + name + "\") ActorRef."
                : "It is ON_DEMAND: inject the ActorNode, and call node.spawn(\"" + name + "\", options).";
    }

    @Override
    public String toString() {
        return "the component '" + name + "' (" + actorClass.type().getName() + ")";
    }
}
