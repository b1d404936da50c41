package io.actorboot.internal.support;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An ordered map that takes only its own 16 bytes while it is empty. Safe on any thread.
 *
 * @param <K> the type of a key
 * @param <V> the type of a value
 */
public final class SmallMap<K, V> {

    private volatile @Nullable ShrinkingMap<K, V> entries;

    public synchronized void put(K key, V value) {
        if (entries == null) {
            entries = new ShrinkingMap<>();
        }
        entries.put(key, value);
    }

    public synchronized @Nullable V get(K key) {
        return entries == null ? null : entries.get(key);
    }

    public synchronized @Nullable V remove(K key) {
        if (entries == null) {
            return null;
        }
        V removed = entries.remove(key);
        if (entries.size() == 0) {
            entries = null;
        }
        return removed;
    }

    /** Removes the key only if it has this very value, and returns whether it had. */
    public synchronized boolean remove(K key, V value) {
        return get(key) == value && remove(key) != null;
    }

    public boolean isEmpty() {
        return entries == null;
    }

    /** Returns a copy of the values, in the order in which their keys were first put. */
    public synchronized List<V> values() {
        return entries == null ? List.of() : entries.values();
    }

    /** Empties the map, and returns the values that it had. */
    public synchronized List<V> takeAll() {
        List<V> all = values();
        entries = null;
        return all;
    }
}
