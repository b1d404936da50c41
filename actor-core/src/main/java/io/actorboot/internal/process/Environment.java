package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ProcessEnv;
import io.actorboot.SpawnOptions;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A view of an environment. The maps themselves never change, so processes share them until one makes a change. */
record Environment(Supplier<Map<String, Object>> read, Consumer<UnaryOperator<Map<String, Object>>> update)
        implements ProcessEnv {

    static final Map<String, Object> EMPTY = Collections.unmodifiableMap(new TreeMap<>(String.CASE_INSENSITIVE_ORDER));

    static Map<String, Object> inherit(
            Map<String, Object> node, @Nullable Map<String, Object> parent, SpawnOptions options) {
        Map<String, Object> env = node;
        if (parent != null && parent != node) {
            env = parent.keySet().containsAll(node.keySet()) ? parent : changed(node, copy -> copy.putAll(parent));
        }
        return options.env().isEmpty() ? env : changed(env, copy -> copy.putAll(options.env()));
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
