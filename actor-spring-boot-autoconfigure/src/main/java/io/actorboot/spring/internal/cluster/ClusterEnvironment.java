package io.actorboot.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.config.NodeSettings;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ssl.JksSslBundleProperties;
import org.springframework.boot.autoconfigure.ssl.PemSslBundleProperties;
import org.springframework.boot.autoconfigure.ssl.PropertiesSslBundle;
import org.springframework.boot.autoconfigure.ssl.SslProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Reads the node's configuration from the cluster before any bean is created, so that conditions and bound properties
 * see the values.
 */
public final class ClusterEnvironment implements EnvironmentPostProcessor {

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        Binder binder = Binder.get(environment);
        ClusterSettings settings = settingsIfImported(binder);
        if (settings == null || settings.jdbc().enabled()) { // actor-jdbc reads from its own database
            return;
        }
        try {
            importConfig(environment, ClusterPlan.spec(settings, name -> bundle(binder, name), () -> null));
        } catch (ActorException e) {
            throw ClusterPlan.didNotStart(e);
        }
    }

    /** Returns null unless the node imports its configuration from a coordinator. */
    public static @Nullable ClusterSettings settingsIfImported(Binder binder) {
        ClusterSettings settings = binder.bindOrCreate("actor.cluster", ClusterSettings.class);
        boolean imports = settings.hasCoordinator()
                && settings.importConfig()
                && binder.bind("actor.enabled", Boolean.class).orElseGet(() -> true);
        return imports ? settings : null;
    }

    /** Throws {@link ActorException} if the spec's coordinator cannot be used. */
    public static void importConfig(ConfigurableEnvironment environment, ClusterSpec spec) {
        String name =
                Binder.get(environment).bind("actor.node.name", String.class).orElse(null);
        String node = BuilderSpi.of(NodeSettings.named(name, environment)).nodeName();
        new ClusterPropertySource(ClusterSpi.readConfig(spec, node)).addTo(environment);
    }

    /** Builds the bundle from properties, because the {@code SslBundles} bean does not exist yet. */
    private static SslBundle bundle(Binder binder, String name) {
        SslProperties.Bundles bundles =
                binder.bindOrCreate("spring.ssl", SslProperties.class).getBundle();
        PemSslBundleProperties pem = bundles.getPem().get(name);
        JksSslBundleProperties jks = bundles.getJks().get(name);
        if (pem == null && jks == null) {
            throw new IllegalArgumentException("no bundle under spring.ssl.bundle is called '" + name + "'");
        }
        return pem != null ? PropertiesSslBundle.get(pem) : PropertiesSslBundle.get(requireNonNull(jks));
    }
}
