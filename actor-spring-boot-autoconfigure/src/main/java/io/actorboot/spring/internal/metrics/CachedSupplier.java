package io.actorboot.spring.internal.metrics;

import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Caches a value briefly, so that all the gauges of one scrape share one reading of the node. */
final class CachedSupplier<T> implements Supplier<T> {

    private static final long MAX_AGE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final Supplier<T> source;
    private @Nullable T value;
    private long readAt;

    CachedSupplier(Supplier<T> source) {
        this.source = source;
    }

    @Override
    public synchronized T get() {
        if (value == null || System.nanoTime() - readAt > MAX_AGE_NANOS) {
            value = source.get();
            readAt = System.nanoTime();
        }
        return value;
    }
}
