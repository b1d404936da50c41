package io.actorboot.internal.cluster.reconcile;

import java.util.Collection;
import java.util.List;

/**
 * The layout of the keys in the store, version 1. A name is one segment of a key, with {@code %} and {@code /} escaped.
 */
public final class StoreKeys {

    public final String nodes;
    public final String applications;
    public final String self;

    /** The folders in which this node looks up a configuration item, in order of precedence. */
    public final List<String> config;

    private final String root;

    public StoreKeys(String cluster, String node) {
        this.root = "cluster/" + cluster + "/";
        this.self = escape(node);
        this.nodes = root + "nodes/";
        this.applications = root + "applications/";
        this.config = List.of(
                root + "config/" + self + "/", "config/node/" + self + "/", root + "config/*/", "config/global/");
    }

    List<String> watched() {
        return List.of(root, config.get(1), config.get(3));
    }

    public String folder(String kind, String name) {
        return key(kind, name) + "/";
    }

    /** Returns what all keys of one kind begin with. */
    public String prefixOf(String kind) {
        return root + kind + "/";
    }

    /** Returns the names of the folders of one kind that the keys are in or stand for, in order. */
    public List<String> namesIn(String kind, Collection<String> keys) {
        String prefix = prefixOf(kind);
        return keys.stream()
                .filter(key -> key.startsWith(prefix) && key.indexOf('/', prefix.length()) > 0)
                .map(key -> unescape(key.substring(prefix.length(), key.indexOf('/', prefix.length()))))
                .distinct()
                .sorted()
                .toList();
    }

    public String key(String kind, String name) {
        return prefixOf(kind) + escape(name);
    }

    public static String escape(String name) {
        return name.replace("%", "%25").replace("/", "%2F");
    }

    public static String unescape(String segment) {
        return segment.replace("%2F", "/").replace("%25", "%");
    }

    public static String lastSegmentOf(String key) {
        return unescape(key.substring(key.lastIndexOf('/') + 1));
    }

    public static String folderOf(String key) {
        return key.substring(0, key.lastIndexOf('/') + 1);
    }
}
