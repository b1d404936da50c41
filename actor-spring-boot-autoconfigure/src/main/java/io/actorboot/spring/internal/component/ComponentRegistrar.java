package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.Names;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.aot.BeanRegistrationAotProcessor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * Finds the components among the bean definitions. Their own beans are hidden from injection, and refs and contracts
 * are offered in their place. After AOT processing it runs again, and registers those anew.
 */
public final class ComponentRegistrar implements BeanDefinitionRegistryPostProcessor, EnvironmentAware {

    /** The name of the root supervisor. */
    public static final String ROOT = "actor-root";

    private final List<ComponentDefinition> components = new ArrayList<>();
    private final List<String> supervisorBeans = new ArrayList<>();
    private final List<String> supervisors = new ArrayList<>();
    private final Map<String, String> owners = new HashMap<>();
    private @Nullable Environment environment;

    @Override
    public void setEnvironment(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        DefaultListableBeanFactory beans = (DefaultListableBeanFactory) registry;
        Binder binder = Binder.get(requireNonNull(environment));
        boolean enabled = binder.bind("actor.enabled", Boolean.class).orElseGet(() -> true);
        claim(ROOT, "the root supervisor");
        for (String beanName : beans.getBeanDefinitionNames()) {
            findComponent(beans, beanName);
        }
        if (!enabled) {
            return;
        }
        Names.checkReadable(environment);
        findSupervisors(beans, binder);
        for (ComponentDefinition component : components) {
            if (component.startsByItself()) {
                Class<?> type = component.actorClass().type();
                offer(
                        beans,
                        component.name(),
                        ResolvableType.forClass(type),
                        component.actorClass().contracts());
            }
        }
        for (String name : supervisors) {
            offer(beans, name, ResolvableType.forClass(Supervisor.class), List.of(Supervisor.class));
        }
    }

    private void findComponent(DefaultListableBeanFactory beans, String beanName) {
        BeanDefinition definition = beans.getBeanDefinition(beanName);
        Class<?> beanType = definition.isAbstract() ? null : beans.getType(beanName, false);
        if (beanType == null) {
            return;
        }
        Class<?> type = ClassUtils.getUserClass(beanType);
        ActorComponent annotation = AnnotatedElementUtils.findMergedAnnotation(type, ActorComponent.class);
        if (annotation == null) {
            return;
        }
        Order order = beans.findAnnotationOnBean(beanName, Order.class, false);
        ComponentDefinition component = ComponentDefinition.of(beanName, type, annotation, order);
        claim(component.name(), component.toString());
        components.add(component);

        definition.setScope(BeanDefinition.SCOPE_PROTOTYPE);
        definition.setAutowireCandidate(false);
        // A proxy of its interfaces alone would lack the annotated handlers.
        definition.setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
        beans.registerResolvableDependency(type, (ObjectFactory<Object>) () -> {
            throw component.injectedDirectly();
        });
    }

    private void findSupervisors(DefaultListableBeanFactory beans, Binder binder) {
        for (String beanName : beans.getBeanNamesForType(SupervisorSpec.class, true, false)) {
            claim(beanName, "the SupervisorSpec bean '" + beanName + "'");
            supervisorBeans.add(beanName);
            supervisors.add(beanName);
        }
        Map<String, ActorProperties.SupervisorSettings> bound = binder.bind(
                        "actor.supervisors", Bindable.mapOf(String.class, ActorProperties.SupervisorSettings.class))
                .orElseGet(Map::of);
        for (String name : Names.respell(requireNonNull(environment), "actor.supervisors", bound, true)
                .keySet()) {
            claim(name, "the supervisor actor.supervisors." + name);
            supervisors.add(name);
        }
    }

    private void claim(String name, String owner) {
        String other = owners.putIfAbsent(Names.canonical(name), owner);
        if (other != null) {
            throw new ActorSetupException(
                    StringUtils.capitalize(other) + " and " + owner + " have one name.",
                    "Rename one of them, as in @ActorComponent(\"another\"). Case and dashes do not tell names apart.");
        }
        if (name.getBytes(StandardCharsets.UTF_8).length > 255) {
            throw new ActorSetupException(
                    StringUtils.capitalize(owner) + " has too long a name.", "Keep it to 255 bytes.");
        }
    }

    private static void offer(
            DefaultListableBeanFactory beans, String name, ResolvableType actorType, List<Class<?>> contracts) {
        Supplier<ActorRef> ref = () -> {
            ActorNode node = beans.getBean(ActorNode.class);
            beans.getBean(Components.class).installOn(node);
            return node.ref(name);
        };
        register(beans, name, ResolvableType.forClass(ActorRef.class), ref);
        for (Class<?> contract : contracts) {
            register(beans, name, actorType.as(contract), () -> ref.get().as(contract));
        }
    }

    private static void register(BeanDefinitionRegistry beans, String name, ResolvableType type, Supplier<?> instance) {
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(type);
        definition.setInstanceSupplier(instance);
        definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, name));
        // Advice that a contract declares belongs around the actor's bean, not around the caller's side too.
        definition.setSynthetic(true);
        definition.setAttribute(BeanRegistrationAotProcessor.IGNORE_REGISTRATION_ATTRIBUTE, true);
        beans.registerBeanDefinition(name + "#" + type.toClass().getName(), definition);
    }

    List<ComponentDefinition> components() {
        return List.copyOf(components);
    }

    List<String> supervisorBeans() {
        return List.copyOf(supervisorBeans);
    }

    /** Those from beans and those from properties. */
    List<String> supervisors() {
        return List.copyOf(supervisors);
    }
}
