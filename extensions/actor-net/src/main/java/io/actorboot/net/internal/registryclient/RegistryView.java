package io.actorboot.net.internal.registryclient;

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

/**
 * Presents the members and configuration from the registry as the keys of a store. The lock of the
 * {@link RegistryStore} guards it.
 */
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

    void setListener(List<String> prefixes, Consumer<List<Store.Change>> target) {
        listener = changes -> target.accept(changes.stream()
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

    void put(Member member) {
        Member before = member.keys().isEmpty() ? members.remove(member.node()) : members.put(member.node(), member);
        Map<String, String> oldKeys = before == null ? Map.of() : keysOf(before);
        if (before != null && before.lease() != member.lease()) {
            publishChanges(root, oldKeys, Map.of(), 0);
            oldKeys = Map.of();
        }
        publishChanges(root, oldKeys, keysOf(member), member.lease());
    }

    /**
     * Returns only the keys that belong to the member, so that no node can set another node's address or configuration.
     */
    private static Map<String, String> keysOf(Member member) {
        String encodedName = member.node().replace("%", "%25").replace("/", "%2F");
        Map<String, String> keys = new HashMap<>(member.keys());
        keys.keySet().removeIf(key -> {
            Matcher parts = KEY.matcher(key);
            return !parts.matches() || !parts.group(1).equals(encodedName);
        });
        return keys;
    }

    void configure(Map<String, String> items) {
        publishChanges(CONFIG, config, items, 0);
        config = items;
    }

    /** Orders the changes so that a node's key is added before its applications' keys, and removed after them. */
    private void publishChanges(String prefix, Map<String, String> before, Map<String, String> after, long lease) {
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
