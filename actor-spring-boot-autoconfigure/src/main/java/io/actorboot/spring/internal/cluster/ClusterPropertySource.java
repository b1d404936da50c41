package io.actorboot.spring.internal.cluster;

import io.actorboot.ActorNode;
import io.actorboot.spi.cluster.ClusterSpi;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;

/** The node's configuration in etcd: as it was read at the start, and then as the node sees it. */
public final class ClusterPropertySource extends EnumerablePropertySource<Object> {

    private static final String NAME = "actor-cluster";

    /** These say where the configuration is, and so cannot come from it. */
    private static final Pattern OWN_SETTINGS =
            Pattern.compile("(?i)actor[._]cluster[._].*|actor[._]node[._]name|spring[._]application[._]name");

    private volatile Supplier<Map<String, Object>> items;

    ClusterPropertySource(Map<String, Object> atTheStart) {
        super(NAME);
        this.items = () -> atTheStart;
    }

    /** Has the environment's source, if it has one, show what reaches the node from now on. */
    public static void follow(ConfigurableEnvironment environment, ActorNode node) {
        if (ClusterSpi.of(node).isShared()
                && environment.getPropertySources().get(NAME) instanceof ClusterPropertySource source) {
            source.items = node.cluster()::config;
        }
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
        return value == null || OWN_SETTINGS.matcher(name).matches() ? null : value;
    }
}
