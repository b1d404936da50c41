package io.actorboot.durable.internal.json;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;

/** Compares a value with what was read back from its JSON. A class need not have an {@code equals} method. */
final class Difference {

    private Difference() {}

    /** Returns the path to the first difference and what it is, or null if there is no difference. */
    static @Nullable String between(@Nullable Object written, @Nullable Object read) {
        if (Objects.equals(written, read)) {
            return null;
        }
        return switch (written) {
            case Set<?> set when read instanceof Set<?> other -> ofUnordered(set, other);
            case Collection<?> items
            when !(items instanceof Set) && read instanceof Collection<?> other -> ofOrdered(items, other);
            case Map<?, ?> map when read instanceof Map<?, ?> other -> ofUnordered(map.entrySet(), other.entrySet());
            case Map.Entry<?, ?> entry when read instanceof Map.Entry<?, ?> other -> ofEntry(entry, other);
            case null, default ->
                written != null && read != null && written.getClass() == read.getClass()
                        ? ofOneClass(written, read)
                        : " is " + typeOf(written) + ", but would be read back as " + typeOf(read);
        };
    }

    private static @Nullable String ofEntry(Map.Entry<?, ?> written, Map.Entry<?, ?> read) {
        String inKey = between(written.getKey(), read.getKey());
        return inKey != null ? ".key" + inKey : at(".value", between(written.getValue(), read.getValue()));
    }

    private static @Nullable String ofOneClass(Object written, Object read) {
        if (written.getClass().isArray()) {
            return Objects.deepEquals(written, read)
                    ? null
                    : ofOrdered(
                            Arrays.asList(ObjectUtils.toObjectArray(written)),
                            Arrays.asList(ObjectUtils.toObjectArray(read)));
        }
        if (written instanceof Optional<?> optional) {
            return between(optional.orElse(null), ((Optional<?>) read).orElse(null));
        }
        if (Types.isOfTheJdk(written.getClass())) {
            // Such as AtomicLong and StringBuilder, which are compared by identity.
            boolean isMutableScalar =
                    written instanceof Number || written instanceof CharSequence || written instanceof AtomicBoolean;
            return isMutableScalar && written.toString().equals(read.toString())
                    ? null
                    : " would be read back with another value";
        }
        for (Field field : Types.fieldsOf(written.getClass())) {
            String difference = !Types.isStored(field)
                    ? null
                    : !field.canAccess(written)
                            ? " cannot be read"
                            : between(ReflectionUtils.getField(field, written), ReflectionUtils.getField(field, read));
            if (difference != null) {
                return "." + field.getName() + difference;
            }
        }
        return null;
    }

    private static @Nullable String ofOrdered(Collection<?> written, Collection<?> read) {
        if (written.size() != read.size()) {
            return " has " + written.size() + " elements, but would be read back with " + read.size();
        }
        Iterator<?> others = read.iterator();
        int index = 0;
        for (Object element : written) {
            String difference = between(element, others.next());
            if (difference != null) {
                return "[" + index + "]" + difference;
            }
            index++;
        }
        return null;
    }

    /** The order is nearly always the same, so the elements are searched for only if it is not. */
    private static @Nullable String ofUnordered(Collection<?> written, Collection<?> read) {
        String inOrder = ofOrdered(written, read);
        if (inOrder == null || written.size() != read.size()) {
            return inOrder;
        }
        List<Object> unmatched = new ArrayList<>(read);
        for (Object element : written) {
            int index = 0;
            while (index < unmatched.size() && between(element, unmatched.get(index)) != null) {
                index++;
            }
            if (index == unmatched.size()) {
                return inOrder;
            }
            unmatched.remove(index);
        }
        return null;
    }

    private static @Nullable String at(String path, @Nullable String difference) {
        return difference == null ? null : path + difference;
    }

    private static String typeOf(@Nullable Object value) {
        return value == null ? "null" : "a " + value.getClass().getName();
    }
}
