package io.actorboot.spring.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ActorNode;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.internal.config.ClusterSettings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/**
 * Exposes the node's configuration in the cluster as properties. It holds the values that were read at start-up until
 * the node runs, and the node's live values after that.
 */
public final class ClusterPropertySource extends EnumerablePropertySource<Object> {

    private static final String NAME = "actor-cluster";

    /** These properties locate the cluster's configuration, so they cannot come from it. */
    private static final Pattern OWN_SETTINGS =
            Pattern.compile("(?i)actor[._]cluster[._].*|actor[._]node[._]name|spring[._]application[._]name");

    private volatile Supplier<Map<String, Object>> items;

    ClusterPropertySource(Map<String, Object> atTheStart) {
        super(NAME);
        this.items = () -> atTheStart;
    }

    /**
     * Switches the environment to the node's live values. Adds the property source if it is missing, which happens if
     * the endpoints were set late, for example by an initializer or a test.
     */
    public static void follow(ConfigurableEnvironment environment, ActorNode node) {
        ClusterSettings settings = Binder.get(environment).bindOrCreate("actor.cluster", ClusterSettings.class);
        if (ClusterSpi.of(node).isShared() && settings.importConfig()) {
            ClusterPropertySource source =
                    environment.getPropertySources().get(NAME) instanceof ClusterPropertySource early
                            ? early
                            : new ClusterPropertySource(Map.of()).addTo(environment);
            if (settings.jdbc().enabled()) {
                source.warnIfOtherThan(node.cluster().config());
            }
            source.items = node.cluster()::config;
        }
    }

    /** Before there are beans, the database is known only by {@code spring.datasource}, which a bean may overrule. */
    private void warnIfOtherThan(Map<String, Object> present) {
        Map<String, Object> early = items.get();
        List<String> different = Stream.concat(early.keySet().stream(), present.keySet().stream())
                .distinct()
                .filter(item -> !Objects.deepEquals(early.get(item), present.get(item)))
                .limit(10)
                .toList();
        if (!different.isEmpty()) {
            LoggerFactory.getLogger("io.actorboot.Cluster")
                    .warn(
                            "The beans that were created before the node have not seen the cluster's values of {}."
                                    + " To read them first, spring.datasource.url must name the cluster's database.",
                            different);
        }
    }

    /** This source ranks below the command line and environment variables, and above files. */
    ClusterPropertySource addTo(ConfigurableEnvironment environment) {
        MutablePropertySources sources = environment.getPropertySources();
        if (sources.contains(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME)) {
            sources.addAfter(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME, this);
        } else {
            sources.addLast(this);
        }
        return this;
    }

    @Override
    public String[] getPropertyNames() {
        return items.get().keySet().stream()
                .filter(OWN_SETTINGS.asMatchPredicate().negate())
                .toArray(String[]::new);
    }

    @Override
    public @Nullable Object getProperty(String name) {
        Object value = items.get().get(name);
        if (value == null || OWN_SETTINGS.matcher(name).matches()) {
            return null;
        }
        return value instanceof byte[] bytes ? new String(bytes, UTF_8) : value;
    }
}
