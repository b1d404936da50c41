package io.actorboot.durable.internal.json;

import static java.util.Objects.requireNonNull;

import io.actorboot.Watchable;
import io.actorboot.spi.ContractCall;
import io.actorboot.spring.web.HttpReply;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Copies a reply or a message that must wait for a commit, so that later steps cannot change it. Only the parts that
 * can change are copied, and they are the JDK's usual collections, arrays, and the records that contain those.
 */
public final class Snapshots {

    /** The result for a value that can change, and that cannot be copied. */
    public static final Object NOT_COPYABLE = new Object();

    private static final int MAX_DEPTH = 64;
    private static final int BYTES_OF_OBJECT = 16;

    private static final ClassValue<Boolean> IMMUTABLE = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return isImmutable(type, new HashSet<>());
        }
    };

    private long bytes;

    /** Returns the value itself, a copy of it, or {@link #NOT_COPYABLE}. */
    public @Nullable Object of(@Nullable Object value) {
        try {
            return copy(value, 0);
        } catch (NotCopyable e) {
            return NOT_COPYABLE;
        }
    }

    /** Returns about how much memory the values so far keep. */
    public long bytes() {
        return bytes;
    }

    private static boolean isImmutable(Class<?> type, Set<Class<?>> open) {
        if (type.isArray()) {
            return false;
        }
        if (type.isPrimitive()
                || Types.SCALARS.contains(type)
                || Enum.class.isAssignableFrom(type)
                || type.getPackageName().equals("java.time")
                || Throwable.class.isAssignableFrom(type)
                || Watchable.class.isAssignableFrom(type)
                || !open.add(type)) {
            return true;
        }
        return !Types.isOfTheJdk(type)
                && Types.fieldsOf(type).stream()
                        .allMatch(field -> Modifier.isFinal(field.getModifiers())
                                && (Modifier.isFinal(field.getType().getModifiers())
                                        || field.getType().isEnum()
                                        || Types.SCALARS.contains(field.getType()))
                                && isImmutable(field.getType(), open));
    }

    private @Nullable Object copy(@Nullable Object value, int depth) {
        bytes += BYTES_OF_OBJECT
                + (value instanceof String text ? text.length() : value instanceof byte[] data ? data.length : 0);
        if (value == null || value instanceof Long || value instanceof String || IMMUTABLE.get(value.getClass())) {
            return value;
        }
        if (depth > MAX_DEPTH) {
            throw NotCopyable.INSTANCE;
        }
        return switch (value) {
            case Record record -> copyRecord(record, depth + 1);
            case HttpReply reply ->
                reply.body()
                        .map(body -> reply.withBody(requireNonNull(copy(body, depth + 1))))
                        .orElse(reply);
            case Optional<?> optional -> optional.map(inner -> copy(inner, depth + 1));
            case Collection<?> items -> copyCollection(items, depth + 1);
            case Map<?, ?> map -> copyMap(map, depth + 1);
            case ContractCall call ->
                new ContractCall(
                        call.method(), (Object[]) copyArray(call.arguments().toArray(), depth + 1));
            default -> copyArray(value, depth + 1);
        };
    }

    private Object copyArray(Object array, int depth) {
        Class<?> element = array.getClass().getComponentType();
        if (element == null) {
            throw NotCopyable.INSTANCE;
        }
        int length = Array.getLength(array);
        Object copy = Array.newInstance(element, length);
        System.arraycopy(array, 0, copy, 0, length);
        for (int i = 0; !element.isPrimitive() && i < length; i++) {
            Array.set(copy, i, copy(Array.get(array, i), depth));
        }
        return copy;
    }

    private Object copyRecord(Record record, int depth) {
        List<Field> fields = Types.fieldsOf(record.getClass());
        @Nullable Object[] parts = new Object[fields.size()];
        boolean changed = false;
        try {
            for (int i = 0; i < parts.length; i++) {
                Object part = fields.get(i).get(record);
                parts[i] = copy(part, depth);
                changed |= parts[i] != part;
            }
            Class<?>[] types = fields.stream().map(Field::getType).toArray(Class<?>[]::new);
            return changed
                    ? ReflectionUtils.accessibleConstructor(record.getClass(), types)
                            .newInstance(parts)
                    : record;
        } catch (ReflectiveOperationException | IllegalArgumentException | InaccessibleObjectException e) {
            throw NotCopyable.INSTANCE;
        }
    }

    /** The copy can be cast to every public type that the original has. */
    @SuppressWarnings({"unchecked", "JdkObsolete"})
    private Object copyCollection(Collection<?> items, int depth) {
        Class<?> type = items.getClass();
        boolean isView = isHiddenJdkClass(type) && !(items instanceof SortedSet || items instanceof Queue);
        Collection<@Nullable Object> copy;
        if (type == TreeSet.class) {
            copy = new TreeSet<>(((TreeSet<@Nullable Object>) items).comparator());
        } else if (type == LinkedList.class || type == ArrayDeque.class) {
            copy = type == LinkedList.class ? new LinkedList<>() : new ArrayDeque<>();
        } else if (type == HashSet.class
                || type == LinkedHashSet.class
                || (isView && items instanceof Set && !(items instanceof EnumSet))) {
            copy = new LinkedHashSet<>();
        } else if (type == ArrayList.class || (isView && !(items instanceof Set))) {
            copy = new ArrayList<>(items.size());
        } else {
            throw NotCopyable.INSTANCE;
        }
        items.forEach(item -> copy.add(copy(item, depth)));
        if (!isView) {
            return copy;
        }
        return copy instanceof List<?> list
                ? Collections.unmodifiableList(list)
                : Collections.unmodifiableSequencedSet((SequencedSet<?>) copy);
    }

    @SuppressWarnings("unchecked")
    private Object copyMap(Map<?, ?> map, int depth) {
        Class<?> type = map.getClass();
        boolean isView = isHiddenJdkClass(type) && !(map instanceof SortedMap || map instanceof ConcurrentMap);
        if (!isView && type != HashMap.class && type != LinkedHashMap.class && type != TreeMap.class) {
            throw NotCopyable.INSTANCE;
        }
        SequencedMap<@Nullable Object, @Nullable Object> copy = type == TreeMap.class
                ? new TreeMap<>(((TreeMap<@Nullable Object, ?>) map).comparator())
                : new LinkedHashMap<>();
        map.forEach((key, value) -> copy.put(copy(key, depth), copy(value, depth)));
        return isView ? Collections.unmodifiableSequencedMap(copy) : copy;
    }

    /** Such a class is a view or an immutable collection, which users know only by its interfaces. */
    private static boolean isHiddenJdkClass(Class<?> type) {
        return Types.isOfTheJdk(type) && !Modifier.isPublic(type.getModifiers());
    }

    @SuppressWarnings("StaticAssignmentOfThrowable") // it has no stack, and never leaves this class
    private static final class NotCopyable extends RuntimeException {

        static final NotCopyable INSTANCE = new NotCopyable();

        private NotCopyable() {
            super(null, null, false, false);
        }
    }
}
