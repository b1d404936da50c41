package io.actorboot.net.internal.codec;

import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The encodings of the libraries' types, which apply if the application has given none. It is thread-safe. */
final class DefaultSubstitutes {

    private final List<SubstituteSerializer<?, ?>> all = new CopyOnWriteArrayList<>();
    private volatile ConcurrentMap<Class<?>, Optional<SubstituteSerializer<?, ?>>> byClass = new ConcurrentHashMap<>();

    void add(SubstituteSerializer<?, ?> serializer) {
        all.add(serializer);
        byClass = new ConcurrentHashMap<>();
    }

    /** Returns the first substitute that is for this class, or for an interface or an abstract class above it. */
    @Nullable
    SubstituteSerializer<?, ?> covering(Class<?> type) {
        ConcurrentMap<Class<?>, Optional<SubstituteSerializer<?, ?>>> cache = byClass;
        Optional<SubstituteSerializer<?, ?>> known = cache.get(type);
        return (known != null ? known : cache.computeIfAbsent(type, this::search)).orElse(null);
    }

    private Optional<SubstituteSerializer<?, ?>> search(Class<?> type) {
        return all.stream()
                .filter(serializer -> serializer.type == type
                        || (Modifier.isAbstract(serializer.type.getModifiers())
                                && serializer.type.isAssignableFrom(type)))
                .findFirst();
    }
}
