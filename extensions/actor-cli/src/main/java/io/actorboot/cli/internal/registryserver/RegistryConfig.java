package io.actorboot.cli.internal.registryserver;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The file's items, each value with its type before it. */
record RegistryConfig(Map<Scope, Map<String, String>> scopes) {

    static final RegistryConfig EMPTY = new RegistryConfig(Map.of());

    /** The most specific wins, in the order that etcd's keys have. */
    Map<String, String> itemsFor(String cluster, String node) {
        Map<String, String> items = new TreeMap<>();
        for (Scope scope :
                List.of(new Scope("", ""), new Scope(cluster, ""), new Scope("", node), new Scope(cluster, node))) {
            items.putAll(scopes.getOrDefault(scope, Map.of()));
        }
        return items;
    }

    /** Not the values, which may be secrets. */
    @Override
    public String toString() {
        return "Config";
    }

    /** Whom items are for. An empty name stands for all. */
    record Scope(String cluster, String node) {}
}
