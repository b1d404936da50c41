package io.actorboot.spring.internal.testcontext;

import io.actorboot.remote.Network;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.testing.ComponentSlice;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.config.NetworkSettings;
import io.actorboot.spring.internal.config.NodeSettings;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;

/**
 * Lets several cached test contexts of one application run at once with the network on. Spring keeps a context open
 * after its tests, so its node still has its name and its ports. A later context then gets a numbered name, free ports,
 * and a cluster of its own, so that the earlier context does not serve its keys.
 */
final class UniqueNodeNames implements ContextCustomizerFactory {

    private static final Map<ConfigurableApplicationContext, String> NAMES = new WeakHashMap<>();

    @Override
    public ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
        return new Customizer();
    }

    /** Returns the lowest number under which no open context has the name. The name itself has the number 1. */
    private static synchronized int claim(ConfigurableApplicationContext context, String name) {
        NAMES.keySet().removeIf(other -> !other.isActive());
        int number = 1;
        while (NAMES.containsValue(numbered(name, number))) {
            number++;
        }
        NAMES.put(context, numbered(name, number));
        return number;
    }

    private static String numbered(String name, int number) {
        return number == 1 ? name : name.replace("@", "-" + number + "@");
    }

    private record Customizer() implements ContextCustomizer {

        /** It waits for the refresh, because other customizers add the test's dynamic properties. */
        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration merged) {
            context.addBeanFactoryPostProcessor(beans -> {
                if (beans.getBeanNamesForType(ActorLifecycle.class, false, false).length > 0
                        && beans.getBeanNamesForType(ComponentSlice.class, false, false).length == 0) {
                    renameIfTaken(context);
                }
            });
        }

        private static void renameIfTaken(ConfigurableApplicationContext context) {
            ConfigurableEnvironment environment = context.getEnvironment();
            Binder binder = Binder.get(environment);
            ClusterSettings cluster = binder.bindOrCreate("actor.cluster", ClusterSettings.class);
            NetworkSettings network = binder.bindOrCreate("actor.network", NetworkSettings.class);
            if (network.mode() != Network.Mode.ENABLED && !cluster.isShared()) {
                return;
            }
            String name = BuilderSpi.of(NodeSettings.named(
                            binder.bind("actor.node.name", String.class).orElse(null), environment))
                    .nodeName();
            int number = claim(context, name);
            if (number == 1) {
                return;
            }
            Map<String, Object> changes = new HashMap<>();
            changes.put("actor.node.name", numbered(name, number));
            changes.put("actor.cluster.name", cluster.name() + "-" + number);
            if (!cluster.voters().isEmpty()) {
                changes.put("actor.cluster.voters", numbered(name, number));
            }
            if (!network.acceptors().isEmpty()) {
                changes.put("actor.network.acceptors[0].port", 0); // this list replaces the application's whole list
            }
            environment.getPropertySources().addFirst(new MapPropertySource("actorUniqueNodeName", changes));
            LoggerFactory.getLogger("io.actorboot.Node")
                    .info("Another test context has the node {}, so this one is {}", name, numbered(name, number));
        }
    }
}
