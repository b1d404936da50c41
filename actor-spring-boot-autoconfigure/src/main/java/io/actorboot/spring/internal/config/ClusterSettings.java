package io.actorboot.spring.internal.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.StringUtils;

/**
 * Settings of the cluster. With no coordinator and no voters, the node is on its own.
 *
 * @param enabled Whether the other settings here apply.
 * @param name Name of the cluster. Clusters of different names share a coordinator without seeing each other.
 * @param jdbc Settings of the database as the coordinator, which needs the dependency actor-jdbc.
 * @param etcd Settings of etcd, which needs the dependency actor-etcd.
 * @param registry Settings of the central registry, for a cluster that has no other coordinator.
 * @param importConfig Whether the cluster's configuration becomes Spring properties of this node.
 * @param voters Nodes that elect leaders by majority, where there is no coordinator. The same list on every node.
 * @param electionTimeout Time without a leader after which a voter starts an election, at the earliest. The latest is
 *     twice that.
 * @param electionHeartbeat Time between the heartbeats of a leader that voters have elected.
 */
public record ClusterSettings(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("default") String name,
        @DefaultValue DatabaseSettings jdbc,
        @DefaultValue EtcdSettings etcd,
        @DefaultValue RegistrySettings registry,
        @DefaultValue("true") boolean importConfig,
        @DefaultValue List<String> voters,
        @DefaultValue("150ms") Duration electionTimeout,
        @DefaultValue("50ms") Duration electionHeartbeat) {

    /** Whether other nodes can join the cluster. */
    public boolean isShared() {
        return hasCoordinator() || (enabled && !voters.isEmpty());
    }

    /** Whether the cluster uses the database, etcd or the central registry. */
    public boolean hasCoordinator() {
        return enabled && !coordinatorProperties().isEmpty();
    }

    /** Returns the names of the properties that are set and that each choose a coordinator. */
    public List<String> coordinatorProperties() {
        List<String> names = new ArrayList<>();
        if (jdbc.enabled()) {
            names.add("actor.cluster.jdbc.enabled");
        }
        if (!etcd.endpoints().isEmpty()) {
            names.add("actor.cluster.etcd.endpoints");
        }
        if (StringUtils.hasText(registry.address())) {
            names.add("actor.cluster.registry.address");
        }
        return names;
    }

    /**
     * Settings of the database as the coordinator.
     *
     * @param enabled Whether the nodes coordinate through the application's PostgreSQL.
     * @param leaseTtl Time for which a node that has crashed keeps its name and shards, in whole seconds.
     * @param url JDBC URL of the same database for the cluster's own connections, to go past a pooler.
     */
    public record DatabaseSettings(
            @DefaultValue("false") boolean enabled,
            @DefaultValue("10s") Duration leaseTtl,
            @Nullable String url) {

        @Override
        public String toString() {
            return "the database";
        }
    }

    /**
     * Settings of the central registry.
     *
     * @param address Where it listens, as host or host:port.
     * @param token Secret that it demands.
     * @param sslBundle SSL bundle that trusts its certificate. By default the JVM's trust.
     * @param leaseTtl Time for which a node that has crashed stays listed, in whole seconds.
     */
    public record RegistrySettings(
            @Nullable String address,
            @Nullable String token,
            @Nullable String sslBundle,
            @DefaultValue("10s") Duration leaseTtl) {

        @Override
        public String toString() {
            return "the registry at " + address;
        }
    }

    /**
     * Settings of etcd.
     *
     * @param endpoints URLs of its members, such as http://etcd-1:2379.
     * @param leaseTtl Time for which a node that has crashed keeps its name and shards, in whole seconds.
     * @param username User to sign in as.
     * @param password Password of that user.
     * @param sslBundle SSL bundle for https endpoints.
     * @param prefix What all keys begin with.
     */
    public record EtcdSettings(
            @DefaultValue List<String> endpoints,
            @DefaultValue("10s") Duration leaseTtl,
            @Nullable String username,
            @Nullable String password,
            @Nullable String sslBundle,
            @DefaultValue("/actorboot") String prefix) {

        @Override
        public String toString() {
            return "etcd at " + endpoints;
        }
    }
}
