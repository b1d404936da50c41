package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The serializers of collections, maps, arrays and optionals. */
final class ContainerSerializers {

    /** Arrays of these item types need no registration. */
    private static final List<Class<?>> BUILT_IN_ARRAY_ITEMS = List.of(
            Object.class,
            String.class,
            boolean.class,
            short.class,
            char.class,
            int.class,
            long.class,
            float.class,
            double.class);

    /** The classes that decoding creates. The declared type of a field must be assignable from one of these classes. */
    private static final List<Class<?>> DECODED_TYPES = List.of(
            ArrayList.class,
            LinkedList.class,
            ArrayDeque.class,
            LinkedHashSet.class,
            TreeSet.class,
            LinkedHashMap.class,
            TreeMap.class,
            Optional.class);

    /** The comparators that can cross the network, by their names there. */
    private static final Map<String, Comparator<?>> ORDERS = Map.of(
            "natural", Comparator.<String>naturalOrder(),
            "reverse", Comparator.<String>reverseOrder(),
            "ignore-case", String.CASE_INSENSITIVE_ORDER,
            "reverse-ignore-case", String.CASE_INSENSITIVE_ORDER.reversed());

    @SuppressWarnings("JdkObsolete") // for a field that is declared as a LinkedList
    private final TypeSerializer list = new CollectionSerializer(
            "list", declared -> declared.isAssignableFrom(ArrayList.class) ? new ArrayList<>() : new LinkedList<>());

    private final TypeSerializer queue = new CollectionSerializer("queue", declared -> new ArrayDeque<>());
    private final TypeSerializer set = new CollectionSerializer("set", declared -> new LinkedHashSet<>());
    private final TypeSerializer sortedSet = new CollectionSerializer("sorted-set", declared -> new TreeSet<>());
    private final TypeSerializer map = new MapSerializer("map", LinkedHashMap::new);
    private final TypeSerializer sortedMap = new MapSerializer("sorted-map", TreeMap::new);
    private final TypeSerializer optional = new OptionalSerializer();
    private final Map<Class<?>, TypeSerializer> arrays = new LinkedHashMap<>();

    private final Map<Comparator<?>, TypeSerializer> setsByOrder = new LinkedHashMap<>();
    private final Map<Comparator<?>, TypeSerializer> mapsByOrder = new LinkedHashMap<>();

    @SuppressWarnings("unchecked") // an item that the comparator does not take refuses its message
    ContainerSerializers() {
        new TreeMap<>(ORDERS).forEach((name, order) -> {
            Comparator<@Nullable Object> ofAny = (Comparator<@Nullable Object>) order;
            setsByOrder.put(order, new CollectionSerializer("sorted-set:" + name, declared -> new TreeSet<>(ofAny)));
            mapsByOrder.put(order, new MapSerializer("sorted-map:" + name, () -> new TreeMap<>(ofAny)));
        });
        BUILT_IN_ARRAY_ITEMS.forEach(item ->
                arrays.put(item, arrayOf(item, item.getSimpleName().toLowerCase(Locale.ROOT) + "[]")));
    }

    static TypeSerializer arrayOf(Class<?> item, String name) {
        return new ArraySerializer(item, name);
    }

    static boolean isBuiltInArray(Class<?> type) {
        return type == byte[].class || (type.isArray() && BUILT_IN_ARRAY_ITEMS.contains(type.componentType()));
    }

    Stream<TypeSerializer> all() {
        return Stream.of(
                        List.of(list, queue, set, sortedSet, map, sortedMap, optional),
                        arrays.values(),
                        setsByOrder.values(),
                        mapsByOrder.values())
                .flatMap(Collection::stream);
    }

    static boolean isContainer(Class<?> type) {
        return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type) || type == Optional.class;
    }

    static boolean needsSpecialClass(Class<?> declared) {
        return SortedSet.class.isAssignableFrom(declared)
                || SortedMap.class.isAssignableFrom(declared)
                || (isContainer(declared) && !canDecodeAs(declared));
    }

    static boolean canDecodeAs(Class<?> declared) {
        return DECODED_TYPES.stream().anyMatch(declared::isAssignableFrom);
    }

    /**
     * Returns null if the value is not a container. A set or map that is sorted by the application's own comparator
     * keeps its iteration order, but loses the comparator.
     */
    @Nullable
    TypeSerializer serializerFor(Object value, Class<?> declared, boolean isPeerCurrent) {
        TypeSerializer ordered = switch (value) {
            case SortedSet<?> sorted -> setsByOrder.get(sorted.comparator());
            case SortedMap<?, ?> sorted -> mapsByOrder.get(sorted.comparator());
            default -> null;
        };
        if (ordered != null && isPeerCurrent) {
            return ordered;
        }
        if (value instanceof IdentityHashMap<?, ?> same && new HashSet<>(same.keySet()).size() < same.size()) {
            throw new BadMessageException("its IdentityHashMap has equal keys, which would become one. Send a List.");
        }
        if (dependsOnAComparator(value, declared)) {
            throw new BadMessageException(
                    "its " + value.getClass().getSimpleName() + " depends on an order that cannot cross. Send a List.");
        }
        return switch (value) {
            case List<?> any -> list;
            case SortedSet<?> sorted when sorted.comparator() == null -> sortedSet;
            case Set<?> any -> set;
            case Queue<?> any -> queue;
            case Collection<?> any -> list;
            case SortedMap<?, ?> sorted when sorted.comparator() == null -> sortedMap;
            case Map<?, ?> any -> map;
            case Optional<?> any -> optional;
            case Object[] any
            when declared.isArray() -> arrays.get(value instanceof String[] ? String.class : Object.class);
            default -> value.getClass().isArray() ? arrays.get(value.getClass().componentType()) : null;
        };
    }

    private static boolean dependsOnAComparator(Object value, Class<?> declared) {
        return switch (value) {
            case SortedSet<?> sorted -> sorted.comparator() != null && SortedSet.class.isAssignableFrom(declared);
            case SortedMap<?, ?> sorted -> sorted.comparator() != null && SortedMap.class.isAssignableFrom(declared);
            default -> value instanceof PriorityQueue<?> || value instanceof PriorityBlockingQueue<?>;
        };
    }

    private static final class CollectionSerializer extends TypeSerializer {

        private final Function<Class<?>, Collection<@Nullable Object>> factory;

        CollectionSerializer(String name, Function<Class<?>, Collection<@Nullable Object>> factory) {
            super(name);
            this.factory = factory;
        }

        @Override
        void write(Object value, ValueWriter out) throws Exception {
            for (Object item : (Collection<?>) value) {
                out.write(item, Object.class);
            }
        }

        @Override
        Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
            Collection<@Nullable Object> items = factory.apply(declared);
            while (in.advance()) {
                items.add(in.current(Object.class));
            }
            return items;
        }
    }

    private static final class MapSerializer extends TypeSerializer {

        private final Supplier<Map<@Nullable Object, @Nullable Object>> factory;

        MapSerializer(String name, Supplier<Map<@Nullable Object, @Nullable Object>> factory) {
            super(name);
            this.factory = factory;
        }

        @Override
        void write(Object value, ValueWriter out) throws Exception {
            for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
                out.write(entry.getKey(), Object.class);
                out.write(entry.getValue(), Object.class);
            }
        }

        @Override
        Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
            Map<@Nullable Object, @Nullable Object> entries = factory.get();
            while (in.advance()) {
                entries.put(in.current(Object.class), in.next(Object.class));
            }
            return entries;
        }
    }

    private static final class OptionalSerializer extends TypeSerializer {

        OptionalSerializer() {
            super("optional");
        }

        @Override
        void write(Object value, ValueWriter out) throws Exception {
            out.write(((Optional<?>) value).orElse(null), Object.class);
        }

        @Override
        Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
            Object value = in.next(Object.class);
            in.end();
            return Optional.ofNullable(value);
        }
    }

    /** If an {@code Object[]} is read into a field of an array type, it is created with the type of that field. */
    private static final class ArraySerializer extends TypeSerializer {

        private final Class<?> item;

        ArraySerializer(Class<?> item, String name) {
            super(name);
            this.item = item;
        }

        @Override
        void write(Object value, ValueWriter out) throws Exception {
            for (int i = 0; i < Array.getLength(value); i++) {
                out.write(Array.get(value, i), item);
            }
        }

        @Override
        Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
            Class<?> component = item == Object.class && declared.isArray() ? declared.componentType() : item;
            Object array = Array.newInstance(component, 8);
            int size = 0;
            for (; in.advance(); size++) {
                array = size < Array.getLength(array) ? array : resized(array, size, 2 * size);
                Array.set(array, size, in.current(component));
            }
            return resized(array, size, size);
        }

        private static Object resized(Object array, int used, int length) {
            Object copy = Array.newInstance(array.getClass().componentType(), length);
            System.arraycopy(array, 0, copy, 0, used);
            return copy;
        }
    }
}
