package io.actorboot.net.internal.registry;

import io.actorboot.net.spi.RegistryMessage.Member;
import io.actorboot.spi.cluster.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the registry has said, as the keys of a store. Its user guards it. */
final class RegistryView {

    private static final String CONFIG = "config/global/";
    private static final Pattern KEY = Pattern.compile("(?:nodes|applications/[^/]+)/([^/]+)");

    private final String root;
    private final Map<String, Member> members = new HashMap<>();
    private Map<String, String> config = Map.of();
    private Consumer<List<Store.Change>> listener = changes -> {};
    private long revision;

    RegistryView(String cluster) {
        this.root = "cluster/" + cluster + "/";
    }

    void tell(List<String> prefixes, Consumer<List<Store.Change>> told) {
        listener = changes -> told.accept(changes.stream()
                .filter(change -> prefixes.stream().anyMatch(change.key()::startsWith))
                .toList());
    }

    String relative(String key) {
        return key.substring(root.length());
    }

    Set<String> nodes() {
        return Set.copyOf(members.keySet());
    }

    boolean has(String node, long lease) {
        Member member = members.get(node);
        return member != null && member.lease() == lease;
    }

    void remove(String node) {
        put(new Member(node, 0, Map.of()));
    }

    void put(Member now) {
        Member before = now.keys().isEmpty() ? members.remove(now.node()) : members.put(now.node(), now);
        Map<String, String> was = before == null ? Map.of() : keysOf(before);
        if (before != null && before.lease() != now.lease()) {
            change(root, was, Map.of(), 0);
            was = Map.of();
        }
        change(root, was, keysOf(now), now.lease());
    }

    /** Only its own, so that no node can set another's address or configuration. */
    private static Map<String, String> keysOf(Member member) {
        String own = member.node().replace("%", "%25").replace("/", "%2F");
        Map<String, String> keys = new HashMap<>(member.keys());
        keys.keySet().removeIf(key -> {
            Matcher parts = KEY.matcher(key);
            return !parts.matches() || !parts.group(1).equals(own);
        });
        return keys;
    }

    void configure(Map<String, String> items) {
        change(CONFIG, config, items, 0);
        config = items;
    }

    /** A node comes before its applications, and goes after them. */
    private void change(String prefix, Map<String, String> before, Map<String, String> after, long lease) {
        revision++;
        List<Store.Change> changes = new ArrayList<>();
        before.keySet().stream()
                .filter(key -> !after.containsKey(key))
                .sorted()
                .forEach(key -> changes.add(new Store.Change(prefix + key, null)));
        new TreeMap<>(after).descendingMap().forEach((key, value) -> {
            if (!value.equals(before.get(key))) {
                changes.add(new Store.Change(prefix + key, new Store.Entry(value, lease, revision, revision)));
            }
        });
        if (!changes.isEmpty()) {
            listener.accept(changes);
        }
    }
}
