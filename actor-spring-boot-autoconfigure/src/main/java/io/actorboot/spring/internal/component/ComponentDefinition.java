package io.actorboot.spring.internal.component;

import io.actorboot.SpawnOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.util.StringUtils;

/**
 * A component as its class declares it.
 *
 * @param name its name
 * @param beanName the name of its prototype bean
 * @param annotation what it is annotated with
 * @param order its place among its siblings
 * @param actorClass its handlers
 */
public record ComponentDefinition(
        String name, String beanName, ActorComponent annotation, int order, ActorClass actorClass) {

    static ComponentDefinition of(String beanName, Class<?> type, ActorComponent annotation, @Nullable Order order) {
        // An imported class has its full name as its bean name.
        String fallback =
                beanName.equals(type.getName()) ? StringUtils.uncapitalizeAsProperty(type.getSimpleName()) : beanName;
        String name = annotation.name().isEmpty() ? fallback : annotation.name();
        try {
            SpawnOptions.named(name).withMailboxCapacity(annotation.mailboxCapacity());
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    "The @ActorComponent on " + type.getName() + " is not valid: " + e.getMessage() + ".",
                    "Correct that attribute.",
                    e);
        }
        int place = order == null ? Ordered.LOWEST_PRECEDENCE : order.value();
        return new ComponentDefinition(name, beanName, annotation, place, ActorClass.of(type));
    }

    public boolean startsByItself() {
        return annotation.instances() == Instances.ONE;
    }

    /** What to inject in place of the class. */
    ActorSetupException injectedDirectly() {
        String contracts = actorClass.contracts().stream()
                .map(contract -> "its contract " + contract.getName() + ", or ")
                .collect(Collectors.joining());
        String cure = startsByItself()
                ? "Inject " + contracts + "@Qualifier(\"" + name + "\") ActorRef."
                : "Inject the ActorNode, and call node.spawn(\"" + name + "\", options).";
        return new ActorSetupException(
                "A bean injects the class of " + this + ", whose methods it would call around the mailbox.", cure);
    }

    @Override
    public String toString() {
        return "the component '" + name + "' (" + actorClass.type().getName() + ")";
    }
}
