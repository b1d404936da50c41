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

/**
 * A view of the environment of a process or a node. The maps are immutable, so processes share one map until a process
 * makes a change.
 */
public record Environment(Supplier<Map<String, Object>> read, Consumer<UnaryOperator<Map<String, Object>>> update)
        implements ProcessEnv {

    static final Map<String, Object> EMPTY = Collections.unmodifiableMap(new TreeMap<>(String.CASE_INSENSITIVE_ORDER));

    /** Merges two environments. It makes no copy if the later one overrides every entry of the earlier one. */
    static Map<String, Object> merge(Map<String, Object> earlier, Map<String, Object> later) {
        if (later == earlier || later.isEmpty()) {
            return earlier;
        }
        return later.keySet().containsAll(earlier.keySet()) ? later : overlay(earlier, later);
    }

    /** Like {@link #merge}, for entries in an ordinary map, whose keys are case-sensitive. */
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
