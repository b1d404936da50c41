package io.actorboot.spring.internal.web;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** Counts the clients of each route. The number of paths is limited, because each path becomes a time series. */
public final class ConnectionCounts {

    private static final int MAX_PATHS = 500;

    private final Map<String, AtomicInteger> byPath = new HashMap<>();
    private final List<BiConsumer<String, AtomicInteger>> listeners = new ArrayList<>();

    synchronized AtomicInteger of(String path) {
        String key = byPath.size() < MAX_PATHS || byPath.containsKey(path) ? path : "other";
        return byPath.computeIfAbsent(key, absent -> {
            AtomicInteger count = new AtomicInteger();
            listeners.forEach(listener -> listener.accept(key, count));
            return count;
        });
    }

    /** Gives the listener each path's counter once, both for existing paths and for paths that are added later. */
    public synchronized void listen(BiConsumer<String, AtomicInteger> listener) {
        listeners.add(listener);
        byPath.forEach(listener);
    }
}
