package io.actorboot.net.internal.socket;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts what a socket drops or refuses, and logs a warning at most once in ten seconds. This class is thread-safe. */
final class DropCounter {

    private static final long LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final MetaContext ctx;
    private final String description;
    private final AtomicLong count = new AtomicLong();
    private final AtomicLong nextLogAt;

    DropCounter(MetaContext ctx, String description) {
        this.ctx = ctx;
        this.description = description;
        this.nextLogAt = new AtomicLong(now());
    }

    private long now() {
        return NodeSpi.of(MetaSpi.of(ctx).node()).time().nanoTime();
    }

    /** Counts one event. If the reason is null, nothing is logged. */
    void record(@Nullable String reason) {
        long total = count.incrementAndGet();
        long due = nextLogAt.get();
        if (reason != null && now() - due >= 0 && nextLogAt.compareAndSet(due, now() + LOG_INTERVAL_NANOS)) {
            ctx.log().warn("{} ({} so far): {}", description, total, reason);
        }
    }

    @Override
    public String toString() {
        return count.toString();
    }
}
