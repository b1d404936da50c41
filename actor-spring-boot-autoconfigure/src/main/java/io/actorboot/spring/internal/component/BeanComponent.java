package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * The factory of a component's processes. Its properties override its annotation.
 *
 * @param definition what its class declares
 * @param settings its properties
 * @param beans where its beans come from
 * @param startFailure why the process under its own name failed to start, until one succeeds
 */
public record BeanComponent(
        ComponentDefinition definition,
        ActorProperties.ComponentSettings settings,
        ConfigurableListableBeanFactory beans,
        AtomicReference<@Nullable Throwable> startFailure)
        implements ComponentFactory {

    public String name() {
        return definition.name();
    }

    @Override
    public Actor create() {
        return new ComponentActor(this);
    }

    @Override
    public SpawnOptions complete(SpawnOptions given) {
        SpawnOptions options = given;
        int capacity = requireNonNullElse(
                settings.mailboxCapacity(), definition.annotation().mailboxCapacity());
        if (capacity > 0 && options.mailboxCapacity() == 0) {
            options = options.withMailboxCapacity(capacity);
        }
        if (settings.startTimeout() != null && options.startTimeout().isEmpty()) {
            options = options.withStartTimeout(settings.startTimeout());
        }
        return options;
    }

    @Override
    public ChildSpec complete(ChildSpec given) {
        ChildSpec child = given;
        Restart annotated = definition.annotation().restart();
        if (child.restart().isEmpty() && (settings.restart() != null || annotated != Restart.TRANSIENT)) {
            child = child.withRestart(requireNonNullElse(settings.restart(), annotated));
        }
        if (settings.stopTimeout() != null && child.stopTimeout().isEmpty()) {
            child = child.withStopTimeout(settings.stopTimeout());
        }
        return child.withSignificant(child.significant() || requireNonNullElse(settings.significant(), false))
                .withHandover(child.handover() && requireNonNullElse(settings.handover(), true));
    }

    @Override
    public String capacitySetting() {
        return "actor.components." + name() + ".mailbox-capacity";
    }

    public void resolveDependencies() {
        Dependencies.resolve(definition, beans);
    }

    /** Makes a bean. If its constructor throws, so does this, without Spring's wrapping. */
    Object newBean() throws Exception {
        Object bean;
        try {
            bean = StrayBeans.make(beans, definition.beanName());
        } catch (BeanCreationException e) {
            throw e.getCause() instanceof BeanInstantiationException failed
                            && failed.getCause() instanceof Exception real
                    ? real
                    : e;
        }
        List<String> unreachable = definition.actorClass().unproxyable();
        if (!unreachable.isEmpty() && AopUtils.isAopProxy(bean)) {
            destroy(bean);
            throw new ActorSetupException(
                    unreachable.getFirst()
                            + " is final, or package-private in another package, so it would run on "
                            + "the bean's proxy and not on the bean.",
                    "Remove 'final', or make it protected.");
        }
        return bean;
    }

    void destroy(Object bean) {
        Object target = bean;
        for (Object inner = bean; inner != null; inner = AopProxyUtils.getSingletonTarget(inner)) {
            target = inner;
        }
        beans.destroyBean(definition.beanName(), target);
    }
}
