package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.EnvironmentVariables;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.handler.UnsupportedAnnotationCheck;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.transaction.UnsynchronizedTransactions;
import io.actorboot.supervision.SupervisorSpec;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * Finds the components among the bean definitions. It hides their beans from injection, and registers refs and contract
 * proxies in their place. In an AOT-processed application it runs again, and registers these beans again.
 */
public final class ComponentRegistrar implements BeanDefinitionRegistryPostProcessor, EnvironmentAware {

    /** The name of the root supervisor. */
    public static final String ROOT = "actor-root";

    private final List<ComponentDefinition> components = new ArrayList<>();
    private final List<String> supervisorBeans = new ArrayList<>();
    private final List<String> supervisors = new ArrayList<>();
    private final Map<String, String> owners = new HashMap<>();
    private final Set<String> jobs = new HashSet<>();
    private @Nullable Environment environment;
    private @Nullable ComponentRegistrar parent;

    @Override
    public void setEnvironment(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        DefaultListableBeanFactory beans = (DefaultListableBeanFactory) registry;
        Binder binder = Binder.get(requireNonNull(environment));
        boolean enabled = binder.bind("actor.enabled", Boolean.class).orElseGet(() -> true);
        BeanFactory parentFactory = beans.getParentBeanFactory();
        parent = parentFactory == null
                ? null
                : parentFactory.getBeanProvider(ComponentRegistrar.class).getIfAvailable();
        claimName(ROOT, "the root supervisor");
        removeScopedProxies(beans);
        for (String beanName : beans.getBeanDefinitionNames()) {
            ComponentDefinition.find(beans, beanName, environment)
                    .ifPresent(component -> hideFromInjection(beans, component));
        }
        beans.clearMetadataCache();
        beans.addBeanPostProcessor(new ComponentBeanGuard(components));
        if (!enabled) {
            return;
        }
        if (environment instanceof ConfigurableEnvironment configurable) {
            EnvironmentVariables.apply(
                    configurable,
                    new EnvironmentVariables.Declarations(
                            this::isComponent, this::isJob, name -> needsSupervisor(beans, name)));
        }
        PropertyNames.checkReadable(environment);
        findSupervisors(beans, Binder.get(environment));
        if (ComponentActor.HAS_TRANSACTIONS) {
            beans.addBeanPostProcessor(UnsynchronizedTransactions.postProcessor());
        }
        ProxyBeanRegistrar proxies = new ProxyBeanRegistrar(beans);
        components.stream()
                .filter(ComponentDefinition::startsWithApplication)
                .forEach(component ->
                        proxies.registerContracts(component, beans.getBeanDefinition(component.beanName())));
        supervisors.forEach(proxies::registerSupervisor);
    }

    /** A scope such as {@code @RefreshScope} puts a proxy in the bean's place. A component keeps its own scope. */
    private static void removeScopedProxies(DefaultListableBeanFactory beans) {
        for (String name : beans.getBeanDefinitionNames()) {
            Class<?> type = ScopedProxyUtils.isScopedTarget(name) ? beans.getType(name, false) : null;
            if (type != null && AnnotatedElementUtils.hasAnnotation(type, ActorComponent.class)) {
                BeanDefinition target = beans.getBeanDefinition(name);
                String original = ScopedProxyUtils.getOriginalBeanName(name);
                target.setPrimary(beans.getBeanDefinition(original).isPrimary());
                beans.removeBeanDefinition(name);
                beans.removeBeanDefinition(original);
                beans.registerBeanDefinition(original, target);
            }
        }
    }

    private boolean isComponent(String name) {
        return belongsToAParent(name)
                || components.stream()
                        .anyMatch(component ->
                                PropertyNames.canonical(component.name()).equals(PropertyNames.canonical(name)));
    }

    private boolean needsSupervisor(DefaultListableBeanFactory beans, String name) {
        Predicate<String> isIt = other -> PropertyNames.canonical(other).equals(PropertyNames.canonical(name));
        return belongsToAParent(name)
                || (components.stream().map(this::supervisorOf).anyMatch(isIt)
                        && Stream.of(beans.getBeanNamesForType(SupervisorSpec.class, true, false))
                                .noneMatch(isIt));
    }

    private String supervisorOf(ComponentDefinition component) {
        String dashed = DataObjectPropertyName.toDashedForm(component.name());
        return Binder.get(requireNonNull(environment))
                .bind(
                        ConfigurationPropertyName.adapt("actor.components." + dashed + ".supervisor", '.'),
                        Bindable.of(String.class))
                .orElse(component.supervisor());
    }

    private boolean isJob(String name) {
        return belongsToAParent(name) || jobs.contains(PropertyNames.canonical(name));
    }

    private static boolean hasReactiveTransactions(DefaultListableBeanFactory beans) {
        String manager = "org.springframework.transaction.ReactiveTransactionManager";
        ClassLoader loader = beans.getBeanClassLoader();
        return ClassUtils.isPresent(manager, loader)
                && beans.getBeanNamesForType(ClassUtils.resolveClassName(manager, loader), true, false).length > 0;
    }

    private void hideFromInjection(DefaultListableBeanFactory beans, ComponentDefinition component) {
        boolean isReactive = hasReactiveTransactions(beans);
        if (isReactive) {
            UnsupportedAnnotationCheck.checkReactiveTransactions(
                    component.actorClass().type());
        }
        ComponentWarnings.log(component, isReactive);
        BeanDefinition definition = beans.getBeanDefinition(component.beanName());
        claimName(component.name(), component.toString());
        components.add(component);
        component
                .actorClass()
                .triggers()
                .jobs()
                .forEach(job -> jobs.add(PropertyNames.canonical(job.jobOf(component.name()))));

        definition.setScope(BeanDefinition.SCOPE_PROTOTYPE);
        definition.setAutowireCandidate(false);
        // This is for code that looks beans up by type, as @MockitoBean does.
        definition.setFallback(true);
        // A JDK proxy has only the interfaces' methods, so it would lack the annotated handlers.
        definition.setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
        beans.registerResolvableDependency(component.actorClass().type(), (ObjectFactory<Object>) () -> {
            throw component.injectedDirectly();
        });
    }

    private void findSupervisors(DefaultListableBeanFactory beans, Binder binder) {
        for (String beanName : beans.getBeanNamesForType(SupervisorSpec.class, true, false)) {
            claimName(beanName, "the SupervisorSpec bean '" + beanName + "'");
            supervisorBeans.add(beanName);
            supervisors.add(beanName);
        }
        Map<String, ActorProperties.SupervisorSettings> bound = binder.bind(
                        "actor.supervisors", Bindable.mapOf(String.class, ActorProperties.SupervisorSettings.class))
                .orElseGet(Map::of);
        for (String name : PropertyNames.restoreSpelling(requireNonNull(environment), "actor.supervisors", bound, true)
                .keySet()) {
            if (supervisorBeans.stream()
                    .map(PropertyNames::canonical)
                    .anyMatch(PropertyNames.canonical(name)::equals)) {
                throw new ActorSetupException(
                        "The supervisor '" + name + "' is both a SupervisorSpec bean and under actor.supervisors.",
                        "Properties cannot change a bean's spec. Declare the supervisor in one of the two places.");
            }
            if (!belongsToAParent(name)) {
                claimName(name, "the supervisor actor.supervisors." + name);
                supervisors.add(name);
            }
        }
    }

    private void claimName(String name, String owner) {
        String other = owners.putIfAbsent(PropertyNames.canonical(name), owner);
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

    /** A child context sees its parent's properties too, and must ignore the entries for the parent's actors. */
    boolean belongsToAParent(String name) {
        return parent != null
                && (parent.owners.containsKey(PropertyNames.canonical(name))
                        || parent.jobs.contains(PropertyNames.canonical(name))
                        || parent.belongsToAParent(name));
    }

    List<ComponentDefinition> components() {
        return List.copyOf(components);
    }

    List<String> supervisorBeans() {
        return List.copyOf(supervisorBeans);
    }

    /** Returns the names of all supervisors, whether beans or properties declare them. */
    List<String> supervisors() {
        return List.copyOf(supervisors);
    }
}
