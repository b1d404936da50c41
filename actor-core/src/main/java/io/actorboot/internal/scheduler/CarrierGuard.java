package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the JVM's virtual threads running when all carrier threads are occupied. The carriers can be occupied by
 * handlers that compute without ever blocking, or by threads that are pinned in a class initializer while it waits for
 * a lock whose next owner has no carrier. The guard then adds one carrier at a time to the JVM, and removes the extra
 * carriers when the stall has been over for a while. Changing the number of carriers needs JDK 24.
 *
 * <p>The ticker's thread calls the guard ten times a second. On that thread the guard takes no lock and logs nothing,
 * because either could make it wait for one of the stalled threads.
 */
final class CarrierGuard {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    private static final int STALLED_CHECKS = 3;
    private static final int HEALTHY_CHECKS = 100;
    private static final int MAX_EXTRA_CARRIERS = 64;
    private static final long LONG_TURN_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Scheduler scheduler;
    private final ThreadFactory virtualThreads;
    private final ThreadFactory platformThreads;
    private @Nullable Thread probe;
    private int lastTick;
    private int stalledChecks;
    private int healthyChecks;
    private int extraCarriers;
    private boolean warned;

    CarrierGuard(Scheduler scheduler, ThreadFactory virtualThreads, ThreadFactory platformThreads) {
        this.scheduler = scheduler;
        this.virtualThreads = virtualThreads;
        this.platformThreads = platformThreads;
    }

    void check() {
        int tick = scheduler.ticker.tick();
        boolean suspect = tick == lastTick && scheduler.runners().size() > scheduler.standby.idleCount();
        lastTick = tick;
        if (!suspect || probe == null || !probe.isAlive()) {
            // Runners that begin no slice may simply be blocked. A probe thread shows whether a carrier is free.
            stalledChecks = 0;
            probe = suspect ? startProbe() : null;
            removeExtraCarriersIfHealthy();
        } else if (++stalledChecks == STALLED_CHECKS) {
            stalledChecks = 0;
            healthyChecks = 0;
            addCarrier();
        }
    }

    private Thread startProbe() {
        Thread thread = requireNonNull(virtualThreads.newThread(() -> {}));
        thread.start();
        return thread;
    }

    private void addCarrier() {
        boolean added = extraCarriers < MAX_EXTRA_CARRIERS && Carriers.changeParallelism(1);
        boolean warn = !warned;
        warned = true;
        extraCarriers += added ? 1 : 0;
        // The JVM creates the new carrier only when a task enters an empty queue. Each thread submits to its own queue,
        // so a new thread starts the probe.
        Thread announcer = platformThreads.newThread(() -> {
            startProbe();
            if (warn) {
                LOG.warn(
                        "No virtual thread has had a carrier for 300 ms: handlers compute without blocking, or are "
                                + "pinned. {} Look for RUNNING processes, and move long computations to an executor.",
                        added ? "Carriers are added until others run again." : "Adding carriers needs JDK 24.");
            }
        });
        requireNonNull(announcer).start();
    }

    private void removeExtraCarriersIfHealthy() {
        if (warned
                && ++healthyChecks >= HEALTHY_CHECKS
                && scheduler.runners().stream().noneMatch(CarrierGuard::isInLongTurn)) {
            removeExtraCarriers();
        }
    }

    private static boolean isInLongTurn(Runner runner) {
        return runner.task() != null && runner.unsampledNanos() > LONG_TURN_NANOS;
    }

    void removeExtraCarriers() {
        if (extraCarriers > 0) {
            Carriers.changeParallelism(-extraCarriers);
        }
        extraCarriers = 0;
        warned = false;
    }
}
