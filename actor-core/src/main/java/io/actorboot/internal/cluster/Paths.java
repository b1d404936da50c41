package io.actorboot.internal.cluster;

import java.util.List;

/** The keys in the store, version 1. A name is one segment, in which {@code %} and {@code /} are escaped. */
final class Paths {

    final String nodes;
    final String applications;
    final String self;

    /** Where an item of this node's configuration is looked up, first to last. */
    final List<String> config;

    private final String root;

    Paths(String cluster, String node) {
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

    String folder(String kind, String name) {
        return key(kind, name) + "/";
    }

    String key(String kind, String name) {
        return root + kind + "/" + escape(name);
    }

    static String escape(String name) {
        return name.replace("%", "%25").replace("/", "%2F");
    }

    static String unescape(String segment) {
        return segment.replace("%2F", "/").replace("%25", "%");
    }

    static String lastOf(String key) {
        return unescape(key.substring(key.lastIndexOf('/') + 1));
    }

    static String folderOf(String key) {
        return key.substring(0, key.lastIndexOf('/') + 1);
    }
}
