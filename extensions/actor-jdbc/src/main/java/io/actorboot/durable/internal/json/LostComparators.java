package io.actorboot.durable.internal.json;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Finds a sorted container that is read back from JSON without its comparator, which {@code equals} does not show. */
final class LostComparators {

    private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>());

    static boolean isSorted(Class<?> type) {
        return SortedMap.class.isAssignableFrom(type)
                || SortedSet.class.isAssignableFrom(type)
                || PriorityQueue.class.isAssignableFrom(type);
    }

    static @Nullable Comparator<?> comparatorOf(@Nullable Object value) {
        return switch (value) {
            case SortedMap<?, ?> map -> map.comparator();
            case SortedSet<?> set -> set.comparator();
            case PriorityQueue<?> queue -> queue.comparator();
            case null, default -> null;
        };
    }

    private static boolean isLost(@Nullable Object written, @Nullable Object read) {
        return read != null && comparatorOf(written) != null && isSorted(read.getClass()) && comparatorOf(read) == null;
    }

    /** Returns whether anything that the value contains loses its comparator. */
    boolean isLostInside(@Nullable Object written, @Nullable Object read) {
        if (written == null || read == null || Types.SCALARS.contains(written.getClass()) || !visited.add(written)) {
            return false;
        }
        return switch (written) {
            case Map<?, ?> map
            when read instanceof Map<?, ?> other ->
                map.entrySet().stream().anyMatch(entry -> isLostAt(entry.getValue(), other.get(entry.getKey())));
            case Collection<?> items when read instanceof Collection<?> other -> isLostInAny(items, other.iterator());
            case Object[] items
            when read instanceof Object[] other -> isLostInside(Arrays.asList(items), Arrays.asList(other));
            case Optional<?> optional
            when read instanceof Optional<?> other -> isLostAt(optional.orElse(null), other.orElse(null));
            default ->
                written.getClass() == read.getClass()
                        && !Types.isOfTheJdk(written.getClass())
                        && Types.fieldsOf(written.getClass()).stream()
                                .anyMatch(field -> isLostInField(field, written, read));
        };
    }

    /** Returns whether the value, or anything that it contains, loses its comparator. */
    boolean isLostAt(@Nullable Object written, @Nullable Object read) {
        return isLost(written, read) || isLostInside(written, read);
    }

    private boolean isLostInAny(Collection<?> written, Iterator<?> read) {
        return written.stream().anyMatch(element -> read.hasNext() && isLostAt(element, read.next()));
    }

    private boolean isLostInField(Field field, Object written, Object read) {
        return Types.isStored(field)
                && field.canAccess(written)
                && isLostAt(ReflectionUtils.getField(field, written), ReflectionUtils.getField(field, read));
    }
}
