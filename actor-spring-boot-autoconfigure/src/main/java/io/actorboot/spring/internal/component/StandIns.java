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

/** Registers the beans that are injected in place of a component or a supervisor: its ref, and its contracts. */
record StandIns(DefaultListableBeanFactory beans) {

    void offerSupervisor(String name) {
        offerRef(name);
        register(
                name,
                standIn(
                        ResolvableType.forClass(Supervisor.class),
                        name,
                        () -> ref(name).as(Supervisor.class)));
    }

    /** The contracts take over what the component's own definition says about injection. */
    void offer(ComponentDefinition component, BeanDefinition own) {
        String name = component.name();
        Class<?> type = component.actorClass().type();
        List<Class<?>> contracts = component.actorClass().contracts();
        offerRef(name);
        if (component.isKeyed()) {
            for (Class<?> contract : component.keyedContracts()) {
                ResolvableType of = ResolvableType.forClass(contract == ActorRef.class ? contract : type)
                        .as(contract);
                ResolvableType keys = ResolvableType.forClassWithGenerics(KeyedActors.class, of);
                offer(component, own, keys, () -> new ComponentKeys<>(ref(name), contract));
            }
            return;
        }
        for (Class<?> contract : contracts) {
            // The bean of a contract serves for those that it extends too.
            if (contracts.stream().noneMatch(other -> other != contract && contract.isAssignableFrom(other))) {
                offer(
                        component,
                        own,
                        ResolvableType.forClass(type).as(contract),
                        () -> ref(name).as(contract));
            }
        }
    }

    private void offer(
            ComponentDefinition component, BeanDefinition own, ResolvableType offered, Supplier<?> instance) {
        Class<?> type = component.actorClass().type();
        Qualifier qualifier = type.getAnnotation(Qualifier.class);
        RootBeanDefinition definition =
                standIn(offered, qualifier == null ? component.name() : qualifier.value(), instance);
        definition.setPrimary(own.isPrimary());
        definition.setFallback(type.isAnnotationPresent(Fallback.class));
        definition.setQualifiedElement(type);
        definition.setAttribute(AbstractBeanDefinition.ORDER_ATTRIBUTE, component.order());
        register(component.name(), definition);
    }

    private void offerRef(String name) {
        register(name, standIn(ResolvableType.forClass(ActorRef.class), name, () -> ref(name)));
    }

    private ActorRef ref(String name) {
        ActorNode node = beans.getBean(ActorNode.class);
        beans.getBean(Components.class).installOn(node);
        return node.ref(name);
    }

    private static RootBeanDefinition standIn(ResolvableType type, String qualifier, Supplier<?> instance) {
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(type);
        definition.setInstanceSupplier(instance);
        definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, qualifier));
        // Advice that a contract declares belongs around the actor's bean, not around the caller's side too.
        definition.setSynthetic(true);
        definition.setAttribute(BeanRegistrationAotProcessor.IGNORE_REGISTRATION_ATTRIBUTE, true);
        return definition;
    }

    private void register(String name, RootBeanDefinition definition) {
        beans.registerBeanDefinition(name + "#" + definition.getResolvableType(), definition);
    }
}
