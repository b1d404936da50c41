package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Turn;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.LogLimit;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Reports callbacks that run too long.
 *
 * <p>Timing each callback would cost a reading of the clock for each message. Instead, the node calls {@link #check} at
 * intervals, and this class notes which envelope each busy runner is handling. If later checks find the same envelope,
 * and the actor has not called {@code heartbeat} in between, it is still the same callback. The time is counted from
 * the first check that saw the callback, so a report can come late but never early.
 *
 * <p>A stall is logged once, and the process is killed if its options ask for that. Ten stalls in ten seconds get an
 * entry of their own, and the others are counted. One thread at a time runs the checks, and any thread may read their
 * results.
 */
public final class StallMonitor {

    private static final long SHORTEST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(5);
    private static final int ENTRIES_PER_WINDOW = 10;

    private final NodeRuntime runtime;
    private final Duration threshold;
    private final LogLimit entries;
    private volatile int stalled;

    public StallMonitor(NodeRuntime runtime, Duration threshold) {
        this.runtime = runtime;
        this.threshold = threshold;
        this.entries = new LogLimit(runtime.time, ENTRIES_PER_WINDOW);
    }

    /** Returns how often {@link #check} must be called. */
    public long intervalNanos() {
        return Math.max(Nanos.of(threshold) / 4, SHORTEST_INTERVAL);
    }

    /** Returns how many processes were stalled at the last check. */
    public int stalled() {
        return stalled;
    }

    /** Returns whether the process's running callback has been reported. Safe on any thread. */
    static boolean hasReported(LocalProcess process) {
        Runner runner = process.runner();
        LastSample attached = runner == null ? null : Turn.of(runner).find(LastSample.class);
        Sample last = attached == null ? null : attached.sample;
        return last != null && last.reported.get() && last.isRunning();
    }

    public void check() {
        long now = runtime.time.nanoTime();
        int count = 0;
        List<Sample> fresh = new ArrayList<>(0);
        for (Runner runner : runtime.scheduler.runners()) {
            Sample sample = takeSample(runner);
            if (sample != null && now - sample.since >= Nanos.of(threshold)) {
                count++;
                if (!sample.reported.getAndSet(true)) {
                    fresh.add(sample);
                }
            }
        }
        stalled = count;
        fresh.sort(Comparator.comparingLong(sample -> sample.process.id()));
        try {
            int logged = 0;
            while (logged < fresh.size() && entries.admits()) {
                log(fresh.get(logged++));
            }
            if (logged < fresh.size()) {
                runtime.log.warn(
                        "{} more processes have stalled, such as {}. {} are stalled in all.",
                        fresh.size() - logged,
                        fresh.get(logged).process,
                        count);
            }
        } finally {
            fresh.forEach(this::killIfWanted);
        }
    }

    private @Nullable Sample takeSample(Runner runner) {
        if (!(runner.attachment instanceof Turn turn)) {
            return null;
        }
        LastSample attached = turn.findOrAdd(LastSample.class, LastSample::new);
        LocalProcess process = LocalProcess.runningOn(runner);
        Envelope callback =
                process == null || process.isPaused() || process.isReleased() ? null : process.currentEnvelope();
        Sample sample = attached.sample;
        if (process == null || callback == null || process.runner() != runner) {
            sample = null;
        } else if (sample == null || sample.callback != callback || sample.heartbeats != turn.heartbeats()) {
            // The callback may have begun after this check did, so the clock is read again.
            sample = new Sample(process, callback, turn.heartbeats(), runtime.time.nanoTime(), new AtomicBoolean());
        }
        attached.sample = sample;
        return sample;
    }

    private void log(Sample sample) {
        LocalProcess process = sample.process;
        // Logging takes time, so the callback may have returned while other stalls were reported.
        if (!sample.isRunning()) {
            return;
        }
        ProcessView view = new ProcessView(process);
        Address waitingFor = view.waitingFor();
        boolean kill = process.options.killOnStall();
        runtime.log.warn(
                "{} has stalled: it has been in one callback ({}) for over {}{}. {}{}",
                process,
                requireNonNullElse(view.currentMessage(), "no message"),
                Formatting.of(threshold),
                waitingFor == null ? "" : ", waiting for " + waitingFor,
                kill ? "It is killed." : "If that is as it should be, call ctx.heartbeat() in it.",
                process.stackText());
    }

    private void killIfWanted(Sample sample) {
        if (sample.process.options.killOnStall() && sample.isRunning()) {
            Exits.kill(sample.process, Exits.killed("stalled for over " + Formatting.of(threshold)), false);
        }
    }

    /** A callback, and the time when it was first seen with its current number of heartbeats. */
    private record Sample(LocalProcess process, Envelope callback, int heartbeats, long since, AtomicBoolean reported) {

        boolean isRunning() {
            return process.currentEnvelope() == callback;
        }
    }

    /** This is attached to the turn, so that it is freed together with its runner. */
    private static final class LastSample {
        private volatile @Nullable Sample sample;
    }
}
