package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.lang.management.PlatformManagedObject;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the JVM's virtual threads from standing still when all carriers are held: by handlers that compute without
 * ever blocking, or by threads pinned in a class initializer that waits for a lock whose next owner has no carrier. It
 * then lends the JVM one more carrier at a time, and takes them back when things are calm. That needs JDK 24.
 *
 * <p>The ticker's thread calls it ten times a second. It takes no lock and logs nothing on that thread, since either
 * could put it behind one of the threads that stand still.
 */
final class CarrierGuard {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    private static final int STILL_CHECKS = 3;
    private static final int CALM_CHECKS = 100;
    private static final int MAX_LENT = 64;
    private static final long LONG_TURN_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Scheduler scheduler;
    private final ThreadFactory virtualThreads;
    private final ThreadFactory platformThreads;
    private @Nullable Thread probe;
    private int lastTick;
    private int still;
    private int calm;
    private int lent;
    private boolean warned;

    CarrierGuard(Scheduler scheduler, ThreadFactory virtualThreads, ThreadFactory platformThreads) {
        this.scheduler = scheduler;
        this.virtualThreads = virtualThreads;
        this.platformThreads = platformThreads;
    }

    void check() {
        int tick = scheduler.ticker.tick();
        boolean suspect = tick == lastTick && scheduler.runners().size() > scheduler.spare.restingCount();
        lastTick = tick;
        if (!suspect || probe == null || !probe.isAlive()) {
            // Runners that exist but begin no slice may simply be blocked. Whether a carrier is free, a probe shows.
            still = 0;
            probe = suspect ? startProbe() : null;
            takeBackIfCalm();
        } else if (++still == STILL_CHECKS) {
            still = 0;
            calm = 0;
            lend();
        }
    }

    private Thread startProbe() {
        Thread thread = requireNonNull(virtualThreads.newThread(() -> {}));
        thread.start();
        return thread;
    }

    private void lend() {
        boolean added = lent < MAX_LENT && changeParallelism(1);
        boolean warn = !warned;
        warned = true;
        lent += added ? 1 : 0;
        // The JVM makes the carrier when a task enters an empty queue, and each thread submits to its own queue.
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

    private void takeBackIfCalm() {
        if (warned && ++calm >= CALM_CHECKS && scheduler.runners().stream().noneMatch(CarrierGuard::isInLongTurn)) {
            takeBack();
        }
    }

    private static boolean isInLongTurn(Runner runner) {
        return runner.task() != null && runner.unsampledNanos() > LONG_TURN_NANOS;
    }

    void takeBack() {
        if (lent > 0) {
            changeParallelism(-lent);
        }
        lent = 0;
        warned = false;
    }

    private static boolean changeParallelism(int by) {
        try {
            Class<? extends PlatformManagedObject> type = Class.forName("jdk.management.VirtualThreadSchedulerMXBean")
                    .asSubclass(PlatformManagedObject.class);
            Object carriers = ManagementFactory.getPlatformMXBean(type);
            // Other nodes in this JVM change it too.
            synchronized (type) {
                int now = (int) type.getMethod("getParallelism").invoke(carriers);
                type.getMethod("setParallelism", int.class).invoke(carriers, now + by);
            }
            return true;
        } catch (ReflectiveOperationException | IllegalArgumentException notOnThisJdk) {
            return false;
        }
    }
}
