package io.actorboot.net.internal.socket;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts what a socket drops or refuses, and logs a warning at most once in ten seconds. This class is thread-safe. */
final class DropCounter {

    private final MetaContext ctx;
    private final String description;
    private final AtomicLong count = new AtomicLong();
    private final LogLimit warnings;

    DropCounter(MetaContext ctx, String description) {
        this.ctx = ctx;
        this.description = description;
        this.warnings = new LogLimit(NodeSpi.of(MetaSpi.of(ctx).node()).time(), 1);
    }

    /** Counts one event. If the reason is null, nothing is logged. */
    void record(@Nullable String reason) {
        long total = count.incrementAndGet();
        if (reason != null && warnings.admits()) {
            ctx.log().warn("{} ({} so far): {}", description, total, reason);
        }
    }

    @Override
    public String toString() {
        return count.toString();
    }
}
