package io.actorboot.internal.support;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A map that frees memory as it empties, which the JDK's maps never do. It is not thread-safe.
 *
 * @param <K> the type of a key
 * @param <V> the type of a value
 */
public final class ShrinkingMap<K, V> {

    private static final int SMALL = 16;

    private Map<K, V> entries;
    private int peak;

    /** Makes a map that keeps its entries in the order in which their keys were first put. */
    public ShrinkingMap() {
        this(new LinkedHashMap<>(2));
    }

    private ShrinkingMap(Map<K, V> entries) {
        this.entries = entries;
    }

    /** Makes a map that keeps no order, and so needs less memory for each entry. */
    public static <K, V> ShrinkingMap<K, V> unordered() {
        return new ShrinkingMap<>(new HashMap<>(2));
    }

    public @Nullable V get(K key) {
        return entries.get(key);
    }

    public void put(K key, V value) {
        entries.put(key, value);
        peak = Math.max(peak, entries.size());
    }

    public @Nullable V remove(K key) {
        V removed = entries.remove(key);
        if (peak > SMALL && entries.size() < peak / 4) {
            entries = entries instanceof LinkedHashMap ? new LinkedHashMap<>(entries) : new HashMap<>(entries);
            peak = entries.size();
        }
        return removed;
    }

    public int size() {
        return entries.size();
    }

    /** Returns a copy of the values. */
    public List<V> values() {
        return new ArrayList<>(entries.values());
    }
}
