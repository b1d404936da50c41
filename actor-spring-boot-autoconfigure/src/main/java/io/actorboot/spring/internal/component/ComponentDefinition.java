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
 * @param name its name
 * @param beanName the name of its prototype bean
 * @param supervisor the supervisor that its annotation names, or an empty text
 * @param annotation what it is annotated with
 * @param order its place among its siblings
 * @param actorClass its handlers
 */
public record ComponentDefinition(
        String name, String beanName, String supervisor, ActorComponent annotation, int order, ActorClass actorClass) {

    /** The component that a bean definition stands for, if it stands for one. It makes no bean. */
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
        // An imported class has its full name as its bean name.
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
        int place = order == null ? Ordered.LOWEST_PRECEDENCE : order.value();
        return new ComponentDefinition(
                name,
                beanName,
                properties.resolveRequiredPlaceholders(annotation.supervisor()),
                annotation,
                place,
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

    /** Whether a process under its name starts with the application. */
    public boolean startsByItself() {
        return annotation.instances() != Instances.ON_DEMAND;
    }

    public boolean isOnePerCluster() {
        return annotation.instances() == Instances.ONE_PER_CLUSTER;
    }

    boolean isKeyed() {
        return annotation.instances() == Instances.PER_KEY;
    }

    /** What {@code KeyedActors} can be injected for. */
    List<Class<?>> keyedContracts() {
        return actorClass.contracts().isEmpty() ? List.of(ActorRef.class) : actorClass.contracts();
    }

    ActorSetupException injectedDirectly() {
        return new ActorSetupException(
                "Something injects or looks up the bean of " + this
                        + ", whose methods it would call around the mailbox.",
                whatToInject()
                        + " Inject by type, not with @Resource, and order components with @Order, not @DependsOn.");
    }

    String whatToInject() {
        if (isKeyed()) {
            return "It is PER_KEY: inject KeyedActors<"
                    + keyedContracts().getFirst().getSimpleName() + ">, and call get(key).";
        }
        String contracts = actorClass.contracts().stream()
                .map(contract -> "its contract " + contract.getName() + ", or ")
                .collect(Collectors.joining());
        return startsByItself()
                ? "Inject " + contracts + "@Qualifier(\"" + name + "\") ActorRef."
                : "It is ON_DEMAND: inject the ActorNode, and call node.spawn(\"" + name + "\", options).";
    }

    @Override
    public String toString() {
        return "the component '" + name + "' (" + actorClass.type().getName() + ")";
    }
}
