package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.SystemTime;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the runtime has stopped working.
 *
 * <p>Once a second, the watchdog sends a probe through the timer thread and the scheduler, and starts a virtual thread
 * that sleeps for a moment. A part is stuck if it has made no progress at all in ten rounds, although it had work. A
 * busy node is not stuck: it may be slow to reach the probe, but it makes progress with other work, or its carriers are
 * computing. The watchdog counts rounds and not time, so a pause of the whole JVM counts as one round at most.
 *
 * <p>The ticker's thread runs the rounds. Any thread may read the verdict, which takes no lock and waits for nothing.
 */
public final class Watchdog {

    static final int STUCK_ROUNDS = 10;

    /** Carriers that do not compute may be pinned in slow I/O, so they get more time. */
    private static final int STUCK_ROUNDS_WITHOUT_CARRIER = 3 * STUCK_ROUNDS;

    private static final long ROUND_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long COMPUTING_NANOS_PER_ROUND = ROUND_NANOS / 20;

    /** The JDK does not replace these threads. They wake the virtual threads that wait for a monitor or a socket. */
    private static final Set<String> JDK_THREADS =
            Set.of("VirtualThread-unblocker", "MasterPoller", "Read-Poller", "Write-Poller");

    private final SystemTime timer;
    private final Scheduler scheduler;
    private final ThreadFactory virtualThreads;
    private final Runnable submitProbe;

    // How many rounds each part has gone without progress.
    private volatile int timerRounds;
    private volatile int schedulerRounds;
    private volatile int carrierRounds;
    private volatile int sleeperRounds;

    private volatile List<Thread> jdkThreads = List.of();
    private @Nullable Thread sleeper;
    private int timerProgress;
    private int schedulerProgress;
    private long cpuNanos;
    private int rounds;
    private long nextRound = System.nanoTime() + ROUND_NANOS;

    public Watchdog(SystemTime timer, Scheduler scheduler, ThreadFactory virtualThreads) {
        this.timer = timer;
        this.scheduler = scheduler;
        this.virtualThreads = virtualThreads;
        this.submitProbe = () -> scheduler.submit(new Probe(true), null);
    }

    /** Runs a round if one is due. */
    public void check() {
        if (System.nanoTime() - nextRound >= 0) {
            nextRound = System.nanoTime() + ROUND_NANOS;
            runRound();
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // one thread runs the rounds
    void runRound() {
        // The counting comes first, because it needs no memory.
        timerRounds = timer.progress() == timerProgress ? timerRounds + 1 : 0;
        timerProgress = timer.progress();
        Thread.State state = sleeper == null ? Thread.State.NEW : sleeper.getState();
        sleeperRounds = state == Thread.State.TIMED_WAITING ? sleeperRounds + 1 : 0;
        if (scheduler.ticker.tick() != schedulerProgress) {
            schedulerProgress = scheduler.ticker.tick();
            schedulerRounds = 0;
            carrierRounds = 0;
        } else if (state == Thread.State.TERMINATED || state == Thread.State.TIMED_WAITING) {
            schedulerRounds++; // a carrier was free, but no runner has used it
        } else {
            carrierRounds = hasComputed() ? 0 : carrierRounds + 1;
        }
        timer.scheduleOnTimerThread(0, submitProbe);
        if (sleeperRounds == 0) {
            sleeper = requireNonNull(virtualThreads.newThread(() -> LockSupport.parkNanos(1_000_000)));
            sleeper.start();
        }
        if (rounds++ % STUCK_ROUNDS == 0) {
            watchThreads(JDK_THREADS); // the JDK starts some of them only when they are needed
        }
    }

    /** Returns whether the JVM has used the processors since the previous call. If that is not known, it has. */
    private boolean hasComputed() {
        long before = cpuNanos;
        cpuNanos = ProcessHandle.current()
                .info()
                .totalCpuDuration()
                .map(Duration::toNanos)
                .orElse(before + ROUND_NANOS);
        return cpuNanos - before >= COMPUTING_NANOS_PER_ROUND;
    }

    void watchThreads(Set<String> names) {
        if (!jdkThreads.stream().allMatch(Thread::isAlive)) {
            return;
        }
        jdkThreads = Carriers.platformThreads()
                .filter(thread -> names.contains(thread.getName()))
                .toList();
    }

    /** Returns what has stopped working, if anything has. */
    public Optional<String> verdict() {
        Throwable fault = scheduler.fault();
        if (fault != null) {
            return Optional.of("a process could not be released after " + Formatting.of(fault));
        }
        if (timerRounds >= STUCK_ROUNDS) {
            return Optional.of("no timer has fired for " + timerRounds + " s");
        }
        if (schedulerRounds >= STUCK_ROUNDS || carrierRounds >= STUCK_ROUNDS_WITHOUT_CARRIER) {
            return Optional.of("no process has had a turn for " + (schedulerRounds + carrierRounds) + " s");
        }
        if (sleeperRounds >= STUCK_ROUNDS) {
            return Optional.of("the JVM has not woken a sleeping virtual thread for " + sleeperRounds + " s");
        }
        return jdkThreads.stream()
                .filter(thread -> !thread.isAlive())
                .findFirst()
                .map(thread -> "the JVM's thread " + thread.getName() + " has ended");
    }

    /**
     * Passes through the shared queue and then a runner's slot. The runner begins a slice, which counts as progress.
     */
    private static final class Probe extends Task {

        private final boolean inSharedQueue;

        Probe(boolean inSharedQueue) {
            this.inSharedQueue = inSharedQueue;
        }

        @Override
        protected boolean run(Runner runner) {
            if (inSharedQueue) {
                runner.runNext(new Probe(false));
            }
            return false;
        }
    }
}
