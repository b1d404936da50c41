package io.actorboot.cli.internal.registryserver;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The items of the configuration file, by scope. Each value has its type as a prefix, as in {@code int:5}. */
record RegistryConfig(Map<Scope, Map<String, String>> scopes) {

    static final RegistryConfig EMPTY = new RegistryConfig(Map.of());

    /** Returns the items for one node. The most specific scope wins, with the same precedence as the keys in etcd. */
    Map<String, String> itemsFor(String cluster, String node) {
        Map<String, String> items = new TreeMap<>();
        for (Scope scope :
                List.of(new Scope("", ""), new Scope(cluster, ""), new Scope("", node), new Scope(cluster, node))) {
            items.putAll(scopes.getOrDefault(scope, Map.of()));
        }
        return items;
    }

    /** Leaves out the values, because they may be secrets. */
    @Override
    public String toString() {
        return "Config";
    }

    /** The cluster and the node that items apply to. An empty name means all clusters or all nodes. */
    record Scope(String cluster, String node) {}
}
