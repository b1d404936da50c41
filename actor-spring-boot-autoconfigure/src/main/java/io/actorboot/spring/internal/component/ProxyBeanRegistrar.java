package io.actorboot.spring.internal.component;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.KeyedActors;
import io.actorboot.supervision.Supervisor;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.aot.BeanRegistrationAotProcessor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.Fallback;
import org.springframework.core.ResolvableType;

/** Registers the beans that are injected in place of a component or a supervisor: its ref and contract proxies. */
record ProxyBeanRegistrar(DefaultListableBeanFactory beans) {

    void registerSupervisor(String name) {
        registerRef(name);
        register(
                name,
                proxyDefinition(
                        ResolvableType.forClass(Supervisor.class),
                        name,
                        () -> ref(name).as(Supervisor.class)));
    }

    /** The proxies inherit the qualifier, the order and the primary and fallback flags of the component's bean. */
    void registerContracts(ComponentDefinition component, BeanDefinition componentBean) {
        String name = component.name();
        Class<?> type = component.actorClass().type();
        List<Class<?>> contracts = component.actorClass().contracts();
        registerRef(name);
        if (component.isKeyed()) {
            for (Class<?> contract : component.keyedContracts()) {
                ResolvableType of = ResolvableType.forClass(contract == ActorRef.class ? contract : type)
                        .as(contract);
                ResolvableType keys = ResolvableType.forClassWithGenerics(KeyedActors.class, of);
                registerContracts(component, componentBean, keys, () -> new ComponentKeys<>(ref(name), contract));
            }
            return;
        }
        for (Class<?> contract : contracts) {
            // A contract's proxy is also injected for the contracts that it extends.
            if (contracts.stream().noneMatch(other -> other != contract && contract.isAssignableFrom(other))) {
                registerContracts(
                        component,
                        componentBean,
                        ResolvableType.forClass(type).as(contract),
                        () -> ref(name).as(contract));
            }
        }
    }

    private void registerContracts(
            ComponentDefinition component,
            BeanDefinition componentBean,
            ResolvableType injectedType,
            Supplier<?> instance) {
        Class<?> type = component.actorClass().type();
        Qualifier qualifier = type.getAnnotation(Qualifier.class);
        RootBeanDefinition definition =
                proxyDefinition(injectedType, qualifier == null ? component.name() : qualifier.value(), instance);
        definition.setPrimary(componentBean.isPrimary());
        definition.setFallback(type.isAnnotationPresent(Fallback.class));
        definition.setQualifiedElement(type);
        definition.setAttribute(AbstractBeanDefinition.ORDER_ATTRIBUTE, component.order());
        register(component.name(), definition);
    }

    private void registerRef(String name) {
        register(name, proxyDefinition(ResolvableType.forClass(ActorRef.class), name, () -> ref(name)));
    }

    private ActorRef ref(String name) {
        ActorNode node = beans.getBean(ActorNode.class);
        beans.getBean(ComponentCatalog.class).installOn(node);
        return node.ref(name);
    }

    private static RootBeanDefinition proxyDefinition(ResolvableType type, String qualifier, Supplier<?> instance) {
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(type);
        definition.setInstanceSupplier(instance);
        definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, qualifier));
        // Advice that a contract declares must run around the actor's bean only, and not around the caller's proxy.
        definition.setSynthetic(true);
        definition.setAttribute(BeanRegistrationAotProcessor.IGNORE_REGISTRATION_ATTRIBUTE, true);
        return definition;
    }

    private void register(String name, RootBeanDefinition definition) {
        beans.registerBeanDefinition(name + "#" + definition.getResolvableType(), definition);
    }
}
