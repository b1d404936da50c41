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
 * @param enabled Whether to join the cluster that the other actor.cluster properties describe. If false, those
 *     properties are ignored.
 * @param name Name of the cluster. Clusters with different names can share a coordinator, and do not see each other.
 * @param jdbc Settings of the database as the coordinator, which needs the dependency actor-jdbc.
 * @param etcd Settings of etcd, which needs the dependency actor-etcd.
 * @param registry Settings of the central registry, for a cluster that has no other coordinator.
 * @param importConfig Whether the settings that you have stored in the cluster's coordinator, such as etcd or
 *     PostgreSQL, become Spring properties of this node.
 * @param voters Names of the nodes that elect leaders by majority in a cluster that has no coordinator. Every node must
 *     have the same list.
 * @param electionTimeout Minimum time that a voter waits without hearing from a leader before it starts an election.
 *     The maximum is twice this time.
 * @param electionHeartbeat Time between the heartbeats that a leader sends. It applies only to a cluster with voters.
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
     * @param enabled Whether to use the application's PostgreSQL database as the coordinator of the cluster.
     * @param leaseTtl Time to live of the node's lease in the database, in whole seconds. If the node crashes, other
     *     nodes can take over its keys, its singletons and its name only after the lease has expired.
     * @param url JDBC URL for the cluster's own connections to the application's database. Set it to bypass a
     *     connection pooler such as pgbouncer. By default, the URL of the application's DataSource.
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
     * @param address Address of the central registry, as host or host:port.
     * @param token Secret that the central registry requires from each node.
     * @param sslBundle Name of the SSL bundle that trusts the central registry's certificate. By default, the JVM's
     *     trust store is used.
     * @param leaseTtl Time for which the central registry still lists a node that has crashed, in whole seconds.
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
     * @param endpoints URLs of the etcd members, such as http://etcd-1:2379.
     * @param leaseTtl Time to live of the node's lease in etcd, in whole seconds. If the node crashes, other nodes can
     *     take over its keys, its singletons and its name only after the lease has expired.
     * @param username Name of the etcd user with which the node signs in.
     * @param password Password of the etcd user.
     * @param sslBundle Name of the SSL bundle for etcd endpoints that use https.
     * @param prefix Prefix of all keys that Actor Boot uses in etcd.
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
