package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ProcessEnv;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A view of an environment. The maps themselves never change, so processes share them until one makes a change. */
public record Environment(Supplier<Map<String, Object>> read, Consumer<UnaryOperator<Map<String, Object>>> update)
        implements ProcessEnv {

    static final Map<String, Object> EMPTY = Collections.unmodifiableMap(new TreeMap<>(String.CASE_INSENSITIVE_ORDER));

    /** Merges two layers, and makes no copy where the later one hides all of the earlier. */
    static Map<String, Object> merge(Map<String, Object> earlier, Map<String, Object> later) {
        if (later == earlier || later.isEmpty()) {
            return earlier;
        }
        return later.keySet().containsAll(earlier.keySet()) ? later : overlay(earlier, later);
    }

    /** Like {@link #merge}, for entries that are not an environment yet. */
    public static Map<String, Object> overlay(Map<String, Object> env, Map<String, Object> entries) {
        return entries.isEmpty() ? env : changed(env, copy -> copy.putAll(entries));
    }

    private static Map<String, Object> changed(Map<String, Object> env, Consumer<Map<String, Object>> change) {
        Map<String, Object> copy = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        copy.putAll(env);
        change.accept(copy);
        return Collections.unmodifiableMap(copy);
    }

    @Override
    public Optional<Object> get(String key) {
        return Optional.ofNullable(read.get().get(requireNonNull(key, "key")));
    }

    @Override
    public void set(String key, Object value) {
        requireNonNull(key, "key");
        requireNonNull(value, "value");
        update.accept(env -> changed(env, copy -> copy.put(key, value)));
    }

    @Override
    public void remove(String key) {
        requireNonNull(key, "key");
        update.accept(env -> changed(env, copy -> copy.remove(key)));
    }

    @Override
    public Map<String, Object> list() {
        return read.get();
    }
}
