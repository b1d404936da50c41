package io.actorboot.internal.remote;

import io.actorboot.remote.NodeRoute;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The routes of a node. Safe on any thread. */
final class Routes {

    /** The highest weight comes first. Routes of equal weight are in the order in which they were added. */
    private volatile List<NodeRoute> all = List.of();

    synchronized void add(NodeRoute route) {
        all = Stream.concat(all.stream(), Stream.of(route))
                .sorted(Comparator.comparingInt(NodeRoute::weight).reversed())
                .toList();
    }

    synchronized boolean remove(String pattern) {
        int before = all.size();
        all = all.stream().filter(route -> !route.pattern().equals(pattern)).toList();
        return all.size() < before;
    }

    List<NodeRoute> all() {
        return all;
    }

    List<NodeRoute> to(String node) {
        return all.stream()
                .filter(route -> route.matches(node) || route.matches(AllowList.withLowerCaseHost(node)))
                .toList();
    }

    /** Returns a setting from the first route to the node that has this setting. */
    <T> Optional<T> first(String node, Function<NodeRoute, Optional<T>> setting) {
        return to(node).stream().flatMap(route -> setting.apply(route).stream()).findFirst();
    }
}
