package io.actorboot.internal.report;

import io.actorboot.Cancellable;
import io.actorboot.spi.inspect.ComponentStats;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * The counters of every component. The number of components is limited, because each becomes a series in the metrics.
 */
public final class ComponentCounters {

    private static final int MAX_NAMES = 500;

    /** Supervisors may be spawned under ever new names, and must not use up the names of the components. */
    private static final int MAX_SUPERVISORS = 50;

    private final Map<String, Counters> byName = new ConcurrentHashMap<>();
    private final List<Consumer<ComponentStats>> listeners = new CopyOnWriteArrayList<>();
    private final Set<String> supervisors = new HashSet<>();

    /** Returns whether a supervisor may be counted under its own name. */
    public synchronized boolean admitsSupervisor(String name) {
        return supervisors.contains(name) || (supervisors.size() < MAX_SUPERVISORS && supervisors.add(name));
    }

    public Counters named(String name) {
        Counters counters;
        List<Consumer<ComponentStats>> toTell;
        synchronized (this) {
            String key = byName.size() < MAX_NAMES || byName.containsKey(name) ? name : "other";
            if (byName.containsKey(key)) {
                return byName.get(key);
            }
            counters = new Counters(key);
            byName.put(key, counters);
            toTell = List.copyOf(listeners);
        }
        toTell.forEach(listener -> listener.accept(counters));
        return counters;
    }

    public Cancellable listen(Consumer<ComponentStats> listener) {
        List<Counters> known;
        synchronized (this) {
            listeners.add(listener);
            known = List.copyOf(byName.values());
        }
        known.forEach(listener);
        return () -> listeners.remove(listener);
    }

    public List<ComponentStats> all() {
        return List.copyOf(byName.values());
    }

    public long sum(ToLongFunction<ComponentStats> counter) {
        return byName.values().stream().mapToLong(counter).sum();
    }
}
