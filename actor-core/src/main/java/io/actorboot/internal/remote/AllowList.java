package io.actorboot.internal.remote;

import io.actorboot.internal.support.Checks;
import io.actorboot.remote.NotAllowedException;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Records which nodes may use which factories, or which applications. Safe on any thread. */
final class AllowList {

    private final String what;
    private final String setting;

    /** An empty set allows all nodes. */
    private final ConcurrentMap<String, Set<String>> nodesByName = new ConcurrentHashMap<>();

    AllowList(String what, String setting) {
        this.what = what;
        this.setting = setting;
    }

    void allow(String name, String... nodes) {
        String checked = Checks.name(name, what + " name");
        nodesByName.put(
                checked,
                Stream.of(nodes)
                        .map(Checks::nodeName)
                        .map(AllowList::withLowerCaseHost)
                        .collect(Collectors.toUnmodifiableSet()));
    }

    /** DNS does not tell the cases of a host's name apart. */
    static String withLowerCaseHost(String node) {
        int host = node.indexOf('@') + 1;
        return node.substring(0, host) + node.substring(host).toLowerCase(Locale.ROOT);
    }

    void deny(String name) {
        nodesByName.remove(name);
    }

    void check(String name, String node) {
        Set<String> nodes = nodesByName.get(name);
        if (nodes == null || !(nodes.isEmpty() || nodes.contains(withLowerCaseHost(node)))) {
            throw new NotAllowedException(
                    "it does not allow " + node + " that " + what + ". Add it there to " + setting + ".");
        }
    }
}
