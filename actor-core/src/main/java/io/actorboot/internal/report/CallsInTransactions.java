package io.actorboot.internal.report;

import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Notices the handlers that block on a call while their transaction holds a connection. Under load such handlers take
 * all the connections, and the actors that they call wait for one. Any call can then time out, so each time-out names
 * this possible cause. Safe on any thread.
 */
public final class CallsInTransactions {

    private static final int MAX_WARNINGS = 1_000;

    private final TimeSource time;
    private final Logger log;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final AtomicInteger blocked = new AtomicInteger();
    private volatile @Nullable String latest;
    private volatile @Nullable Long timedOutAt;

    public CallsInTransactions(TimeSource time, Logger log) {
        this.time = time;
        this.log = log;
    }

    /** Records that a handler begins to wait in the transaction with this name. {@link #end} must follow. */
    public void begin(String transaction, Object target) {
        if (warned.size() < MAX_WARNINGS && warned.add(transaction)) {
            log.warn(
                    "{} waits for a reply from {} inside a transaction, and keeps its connection meanwhile. If the"
                            + " target needs a connection too, the pool can run out under load. Call before or after"
                            + " the transaction, or send a message through the outbox.",
                    transaction,
                    target);
        }
        latest = transaction;
        blocked.incrementAndGet();
    }

    public void end(boolean timedOut) {
        if (timedOut) {
            timedOutAt = time.nanoTime();
        }
        blocked.decrementAndGet();
    }

    /** Returns the failure of a call that has had no reply for so long. */
    public Failure timeOut(long nanos) {
        Long last = timedOutAt;
        if (blocked.get() == 0 && (last == null || time.nanoTime() - last > nanos)) {
            return Failure.timedOut(nanos);
        }
        return Failure.of(
                CallFailure.TIMEOUT,
                "no reply came within " + Formatting.of(Duration.ofNanos(nanos))
                        + ". The database's connections may have run out, because " + latest
                        + " waits for another actor inside a transaction. Call before or after the transaction, or"
                        + " send a message through the outbox.");
    }
}
