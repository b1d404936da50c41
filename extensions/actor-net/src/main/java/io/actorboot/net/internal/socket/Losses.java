package io.actorboot.net.internal.socket;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts what a socket turns away, and logs that at most once in ten seconds. Safe on any thread. */
final class Losses {

    private static final long QUIET = TimeUnit.SECONDS.toNanos(10);

    private final MetaContext ctx;
    private final String what;
    private final AtomicLong count = new AtomicLong();
    private final AtomicLong nextLine;

    Losses(MetaContext ctx, String what) {
        this.ctx = ctx;
        this.what = what;
        this.nextLine = new AtomicLong(now());
    }

    private long now() {
        return NodeSpi.of(MetaSpi.of(ctx).node()).time().nanoTime();
    }

    /** With no reason, it is only counted. */
    void count(@Nullable String why) {
        long total = count.incrementAndGet();
        long due = nextLine.get();
        if (why != null && now() - due >= 0 && nextLine.compareAndSet(due, now() + QUIET)) {
            ctx.log().warn("{} ({} so far): {}", what, total, why);
        }
    }

    @Override
    public String toString() {
        return count.toString();
    }
}
