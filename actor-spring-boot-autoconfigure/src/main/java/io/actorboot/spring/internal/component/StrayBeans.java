package io.actorboot.spring.internal.component;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.util.ClassUtils;

/** Refuses to make a component's bean for anyone but its process: such a copy would run with no mailbox. */
final class StrayBeans implements InstantiationAwareBeanPostProcessor {

    private static final ThreadLocal<@Nullable String> WANTED = new ThreadLocal<>();

    private final Map<String, ComponentDefinition> byBeanName;

    StrayBeans(List<ComponentDefinition> components) {
        this.byBeanName = components.stream().collect(Collectors.toMap(ComponentDefinition::beanName, each -> each));
    }

    /** Makes a component's bean for its process. */
    static Object make(BeanFactory beans, String beanName) {
        WANTED.set(beanName);
        try {
            return beans.getBean(beanName);
        } finally {
            WANTED.remove();
        }
    }

    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> type, String beanName) {
        ComponentDefinition component = byBeanName.get(beanName);
        if (component != null && !beanName.equals(WANTED.get())) {
            throw component.injectedDirectly();
        }
        return null;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        Class<?> type = ClassUtils.getUserClass(bean);
        if (type.isAnnotationPresent(ActorComponent.class) && !byBeanName.containsKey(beanName)) {
            throw new ActorSetupException(
                    "The bean '" + beanName + "' is a " + type.getName()
                            + ", but its definition does not show that, so it would run with no mailbox.",
                    "Have its @Bean method declare that class as its return type, or let component scanning find it.");
        }
        return bean;
    }
}
