package io.actorboot.spring.internal.metrics;

import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives the many gauges of one scrape one look at the node. */
final class Recent<T> implements Supplier<T> {

    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final Supplier<T> look;
    private @Nullable T value;
    private long lookedAt;

    Recent(Supplier<T> look) {
        this.look = look;
    }

    @Override
    public synchronized T get() {
        if (value == null || System.nanoTime() - lookedAt > FRESH_NANOS) {
            value = look.get();
            lookedAt = System.nanoTime();
        }
        return value;
    }
}
