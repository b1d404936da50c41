package io.actorboot.spring.internal.component;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Refuses to create a bean that has handlers but would have no mailbox. That happens if anything except a component's
 * process asks for the component's bean, or if a class has handlers but lacks {@code @ActorComponent}.
 */
final class ComponentBeanGuard implements InstantiationAwareBeanPostProcessor {

    private static final List<String> LIBRARY_PACKAGES = List.of(
            "java.",
            "org.springframework.",
            "io.micrometer.",
            "tools.jackson.",
            "io.actorboot.spring.internal.",
            "io.actorboot.internal.");
    private static final ThreadLocal<@Nullable String> REQUESTED_BEAN = new ThreadLocal<>();

    private final Map<String, ComponentDefinition> byBeanName;

    ComponentBeanGuard(List<ComponentDefinition> components) {
        this.byBeanName = components.stream().collect(Collectors.toMap(ComponentDefinition::beanName, each -> each));
    }

    /** Makes a component's bean for its process. */
    static Object createForProcess(BeanFactory beans, String beanName) {
        REQUESTED_BEAN.set(beanName);
        try {
            return beans.getBean(beanName);
        } finally {
            REQUESTED_BEAN.remove();
        }
    }

    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> type, String beanName) {
        ComponentDefinition component = byBeanName.get(beanName);
        if (component != null && !beanName.equals(REQUESTED_BEAN.get())) {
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
        if (!byBeanName.containsKey(beanName) && LIBRARY_PACKAGES.stream().noneMatch(type.getName()::startsWith)) {
            refuseHandlers(type);
        }
        return bean;
    }

    private static void refuseHandlers(Class<?> type) {
        for (Method method : methodsOf(type)) {
            for (Annotation annotation : method.getDeclaredAnnotations()) {
                if (ActorClass.HANDLER_ANNOTATIONS.contains(annotation.annotationType())) {
                    throw new ActorSetupException(
                            type.getName() + "." + method.getName() + " is marked @"
                                    + annotation.annotationType().getSimpleName()
                                    + ", but its bean is no component, so nothing would ever call it.",
                            "Mark the class @ActorComponent.");
                }
            }
        }
    }

    private static Method[] methodsOf(Class<?> type) {
        try {
            return ReflectionUtils.getAllDeclaredMethods(type);
        } catch (IllegalStateException namesAMissingClass) {
            return new Method[0];
        }
    }
}
