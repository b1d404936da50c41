package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.context.TraceCarrier;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.propagation.Propagator;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** Passes the current trace from the sender of a message to its handler, if the application has a tracer. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(Tracer.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorTracingAutoConfiguration {

    ActorTracingAutoConfiguration() {}

    /** Runs after all singletons exist, so it does not matter which configuration creates the tracer. */
    @Bean
    @Lazy(false)
    SmartInitializingSingleton actorTracing(
            ActorNode node,
            ComponentCatalog components,
            ObjectProvider<Tracer> tracers,
            ObjectProvider<Propagator> propagators) {
        return () -> tracers.ifUnique(tracer -> {
            components.installOn(node); // the sender's MDC is set first, so the span's entries override it
            if (tracer != Tracer.NOOP) {
                NodeSetup.of(node).propagate(new TraceCarrier(tracer, propagators.getIfUnique(() -> Propagator.NOOP)));
            }
        });
    }
}
