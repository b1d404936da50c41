package io.actorboot.internal.cluster;

import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.Store;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/** A node's configuration: for each item, the first of its four keys that has a readable value. */
public final class Configuration implements Party {

    private final List<String> folders;
    private final Logger log;
    private final Consumer<ClusterEvent> events;
    private final Map<String, Object> byKey = new HashMap<>();
    private final SortedMap<String, Object> byItem = new TreeMap<>();
    private final List<String> changedItems = new ArrayList<>();
    private volatile Map<String, Object> items = Map.of();

    Configuration(Paths paths, Logger log, Consumer<ClusterEvent> events) {
        this.folders = paths.config;
        this.log = log;
        this.events = events;
    }

    /** See {@link ClusterSpi#readConfig}. */
    public static Map<String, Object> read(ClusterSpec spec, String node) {
        Paths paths = new Paths(spec.name(), node);
        Configuration read = new Configuration(paths, NOPLogger.NOP_LOGGER, event -> {});
        try (Store store = ((Store.Provider) spec.coordinator().orElseThrow()).open(spec.name(), node)) {
            store.watch(paths.config, changes -> {
                changes.forEach(change -> read.changed(change.key(), null, change.entry()));
                read.review();
            });
        }
        return read.items;
    }

    /** Safe on any thread. */
    Map<String, Object> items() {
        return items;
    }

    @Override
    public void changed(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        String folder = folders.stream().filter(key::startsWith).findFirst().orElse(key);
        if (folder.equals(key)) {
            return;
        }
        byKey.compute(key, (same, old) -> after == null ? null : valueOf(key, after.value()));
        String item = key.substring(folder.length());
        Object value = folders.stream()
                .map(place -> byKey.get(place + item))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (!Objects.deepEquals(value, value == null ? byItem.remove(item) : byItem.put(item, value))) {
            changedItems.add(item);
        }
    }

    private @Nullable Object valueOf(String key, String text) {
        try {
            return typed(text);
        } catch (IllegalArgumentException e) {
            // Not the value: it may be a secret.
            log.error(
                    "The key {} is ignored, because what follows '{}:' is not of that type",
                    Formatting.printable(key),
                    text.substring(0, text.indexOf(':')));
            return null;
        }
    }

    static Object typed(String text) {
        int colon = text.indexOf(':');
        String rest = text.substring(colon + 1);
        return switch (text.substring(0, colon + 1)) {
            case "int:" -> Long.valueOf(rest.strip());
            case "float:" -> finite(new BigDecimal(shortNumber(rest)).doubleValue());
            case "bool:" -> truth(rest.strip());
            case "bytes:" -> Base64.getDecoder().decode(rest.strip());
            case "text:" -> rest;
            default -> text;
        };
    }

    private static String shortNumber(String text) {
        Checks.within(text.length(), 1, 1_000, "length");
        return text.strip();
    }

    private static Double finite(double number) {
        if (Double.isInfinite(number)) {
            throw new IllegalArgumentException("too large");
        }
        return number;
    }

    private static Boolean truth(String word) {
        if (!word.equalsIgnoreCase("true") && !word.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException("neither true nor false");
        }
        return Boolean.valueOf(word);
    }

    @Override
    public void review() {
        if (!changedItems.isEmpty()) {
            items = Collections.unmodifiableMap(new LinkedHashMap<>(byItem));
            changedItems.forEach(item -> events.accept(ClusterEvent.ConfigChanged.of(item)));
            changedItems.clear();
        }
    }
}
