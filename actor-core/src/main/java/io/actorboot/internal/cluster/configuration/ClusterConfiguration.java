package io.actorboot.internal.cluster.configuration;

import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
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

/**
 * A node's configuration from the store. An item can be set in four folders, which {@link StoreKeys#config} lists. The
 * first folder that has a readable value for the item wins.
 */
public final class ClusterConfiguration implements Reconciler {

    private final List<String> folders;
    private final Logger log;
    private final Consumer<ClusterEvent> events;
    private final Map<String, Object> byKey = new HashMap<>();
    private final SortedMap<String, Object> byItem = new TreeMap<>();
    private final List<String> changedItems = new ArrayList<>();
    private volatile Map<String, Object> items = Map.of();

    public ClusterConfiguration(StoreKeys keys, Logger log, Consumer<ClusterEvent> events) {
        this.folders = keys.config;
        this.log = log;
        this.events = events;
    }

    /** See {@link ClusterSpi#readConfig}. */
    public static Map<String, Object> read(ClusterSpec spec, String node) {
        StoreKeys keys = new StoreKeys(spec.name(), node);
        ClusterConfiguration read = new ClusterConfiguration(keys, NOPLogger.NOP_LOGGER, event -> {});
        try (Store store = ((Store.Provider) spec.coordinator().orElseThrow()).open(spec.name(), node)) {
            store.watch(keys.config, changes -> {
                changes.forEach(change -> read.onKeyChanged(change.key(), null, change.entry()));
                read.reconcile();
            });
        }
        return read.items;
    }

    /** Safe on any thread. */
    public Map<String, Object> items() {
        return items;
    }

    @Override
    public void onKeyChanged(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        String folder = folders.stream().filter(key::startsWith).findFirst().orElse(key);
        if (folder.equals(key)) {
            return;
        }
        byKey.compute(key, (same, old) -> after == null ? null : valueOf(key, after.value()));
        String item = key.substring(folder.length());
        Object value = folders.stream()
                .map(candidate -> byKey.get(candidate + item))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (!Objects.deepEquals(value, value == null ? byItem.remove(item) : byItem.put(item, value))) {
            changedItems.add(item);
        }
    }

    private @Nullable Object valueOf(String key, String text) {
        try {
            return parseValue(text);
        } catch (IllegalArgumentException e) {
            // The value is not logged, because it may be a secret.
            log.error(
                    "The key {} is ignored, because what follows '{}:' is not of that type",
                    Formatting.printable(key),
                    text.substring(0, text.indexOf(':')));
            return null;
        }
    }

    static Object parseValue(String text) {
        int colon = text.indexOf(':');
        String rest = text.substring(colon + 1);
        return switch (text.substring(0, colon + 1)) {
            case "int:" -> Long.valueOf(rest.strip());
            case "float:" -> finite(new BigDecimal(checkNumberLength(rest)).doubleValue());
            case "bool:" -> parseBoolean(rest.strip());
            case "bytes:" -> Base64.getDecoder().decode(rest.strip());
            case "text:" -> rest;
            default -> text;
        };
    }

    private static String checkNumberLength(String text) {
        Checks.within(text.length(), 1, 1_000, "length");
        return text.strip();
    }

    private static Double finite(double number) {
        if (Double.isInfinite(number)) {
            throw new IllegalArgumentException("too large");
        }
        return number;
    }

    private static Boolean parseBoolean(String word) {
        if (!word.equalsIgnoreCase("true") && !word.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException("neither true nor false");
        }
        return Boolean.valueOf(word);
    }

    @Override
    public void reconcile() {
        if (!changedItems.isEmpty()) {
            items = Collections.unmodifiableMap(new LinkedHashMap<>(byItem));
            changedItems.forEach(item -> events.accept(ClusterEvent.ConfigChanged.of(item)));
            changedItems.clear();
        }
    }
}
