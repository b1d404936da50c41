package io.actorboot.test;

import io.actorboot.test.internal.SimulationSequencer;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

/** Adds the kit's beans to the context of an {@link ActorTest}. */
final class SliceCustomizers implements ContextCustomizerFactory {
    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
        ActorTest test = TestContextAnnotationUtils.findMergedAnnotation(testClass, ActorTest.class);
        return test == null ? null : new Beans(Set.copyOf(List.of(test.value())), test.remote());
    }

    private record Beans(Set<Class<?>> chosen, boolean isRemote) implements ContextCustomizer {
        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration merged) {
            GenericApplicationContext beans = (GenericApplicationContext) context;
            SimulatedNode simulated = new SimulatedNode(SimulationSequencer.eager());
            beans.registerBean("actorTestSlice", Slice.class, () -> new Slice(chosen, simulated, isRemote));
            if (isRemote) {
                // The network's settings, such as its codecs and limits, then apply as they would in a cluster.
                TestPropertyValues.of("actor.network.mode=enabled", "actor.network.cookie=of a test cluster")
                        .applyTo(context);
            }
            beans.registerBean("actorTestClock", Clock.class, simulated::clock, bean -> bean.setPrimary(true));
            // Register an instance and not a bean definition. With a definition, the context would call close(), and
            // would only log its failure.
            beans.getBeanFactory().registerSingleton("simulatedNode", simulated);
        }
    }
}
