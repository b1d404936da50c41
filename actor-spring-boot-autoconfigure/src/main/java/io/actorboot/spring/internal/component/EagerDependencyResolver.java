package io.actorboot.spring.internal.component;

import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.UnsatisfiedDependencyException;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.MethodParameter;
import org.springframework.util.ReflectionUtils;

/**
 * Resolves a component's dependencies on the thread that starts the application. A missing bean then stops the start
 * even if the component is spawned later, and the creation of a lazy bean does not count against a process's start
 * time-out.
 */
final class EagerDependencyResolver {

    private EagerDependencyResolver() {}

    static void resolve(ComponentDefinition component, ConfigurableListableBeanFactory beans) {
        Class<?> type = component.actorClass().type();
        List<DependencyDescriptor> wanted = new ArrayList<>();
        Constructor<?>[] constructors = type.getDeclaredConstructors();
        if (constructors.length == 1 && isAutowiredByConstructor(beans.getBeanDefinition(component.beanName()))) {
            for (int i = 0; i < constructors[0].getParameterCount(); i++) {
                wanted.add(new DependencyDescriptor(new MethodParameter(constructors[0], i), true));
            }
        }
        ReflectionUtils.doWithFields(type, field -> {
            Autowired autowired = field.getAnnotation(Autowired.class);
            if (autowired != null) {
                wanted.add(new DependencyDescriptor(field, autowired.required()));
            }
        });
        for (DependencyDescriptor dependency : wanted) {
            dependency.setContainingClass(type);
            dependency.initParameterNameDiscovery(new DefaultParameterNameDiscoverer());
            try {
                beans.resolveDependency(dependency, component.beanName());
            } catch (NoSuchBeanDefinitionException missing) {
                // Spring gives a sole constructor an empty collection if there is no matching bean.
                if (dependency.getField() != null || !isCollection(dependency.getDependencyType())) {
                    throw new UnsatisfiedDependencyException(null, component.beanName(), dependency, missing);
                }
            }
        }
    }

    private static boolean isAutowiredByConstructor(BeanDefinition definition) {
        boolean supplied = definition instanceof AbstractBeanDefinition known && known.getInstanceSupplier() != null;
        return definition.getFactoryMethodName() == null && !definition.hasConstructorArgumentValues() && !supplied;
    }

    private static boolean isCollection(Class<?> type) {
        return type.isArray() || Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
    }
}
