package io.actorboot.erlang.internal.term;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map from Erlang, in which a binary key can be looked up by its bytes or by its text. Users cannot change it. */
final class TermMap extends AbstractMap<Object, Object> {

    private final Map<Key, Entry<Object, Object>> entries = new LinkedHashMap<>();

    static TermMap copyOf(Map<?, ?> map) {
        TermMap copy = new TermMap();
        map.forEach(copy::add);
        return copy;
    }

    /** Adds an entry. Returns false if the map already has the key. */
    boolean add(Object key, Object value) {
        return entries.putIfAbsent(new Key(key), new SimpleImmutableEntry<>(key, value)) == null;
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
        Entry<Object, Object> entry = entries.get(new Key(key));
        return entry == null ? null : entry.getValue();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return entries.containsKey(new Key(key));
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public Iterator<Entry<Object, Object>> iterator() {
                return Collections.unmodifiableCollection(entries.values()).iterator();
            }

            @Override
            public int size() {
                return entries.size();
            }
        };
    }

    @Override
    public String toString() {
        return TermPrinter.print(this);
    }

    private record Key(@Nullable Object term) {

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key that && TermEquality.same(term, that.term);
        }

        @Override
        public int hashCode() {
            return TermEquality.hash(term);
        }
    }
}
