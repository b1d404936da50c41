package io.actorboot.internal.process;

import io.actorboot.internal.support.ShrinkingMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An ordered map that takes no more than its own 16 bytes while it is empty.
 *
 * @param <K> the type of a key
 * @param <V> the type of a value
 */
final class SmallMap<K, V> {

    private @Nullable ShrinkingMap<K, V> entries;

    void put(K key, V value) {
        if (entries == null) {
            entries = new ShrinkingMap<>();
        }
        entries.put(key, value);
    }

    @Nullable
    V get(K key) {
        return entries == null ? null : entries.get(key);
    }

    @Nullable
    V remove(K key) {
        if (entries == null) {
            return null;
        }
        V removed = entries.remove(key);
        if (entries.size() == 0) {
            entries = null;
        }
        return removed;
    }

    boolean isEmpty() {
        return entries == null;
    }

    List<V> values() {
        return entries == null ? List.of() : entries.values();
    }

    List<V> takeAll() {
        List<V> all = values();
        entries = null;
        return all;
    }
}
