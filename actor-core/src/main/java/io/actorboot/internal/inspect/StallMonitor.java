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
import java.lang.ref.WeakReference;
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
 * <p>A stall is logged once, and the process is killed if its options ask for that. One thread at a time runs the
 * checks, and any thread may read their results.
 */
public final class StallMonitor {

    private static final long SHORTEST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(5);
    private static final int STACKS_PER_CHECK = 10;

    private final NodeRuntime runtime;
    private final Duration threshold;
    private volatile int stalled;

    public StallMonitor(NodeRuntime runtime, Duration threshold) {
        this.runtime = runtime;
        this.threshold = threshold;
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
        LastSample attached = process.attachment(LastSample.class);
        Sample last = attached == null ? null : attached.sample;
        return last != null && last.reported.get() && last.isRunning();
    }

    public void check() {
        long now = runtime.time.nanoTime();
        int count = 0;
        List<Sample> fresh = new ArrayList<>(0);
        for (Runner runner : runtime.scheduler.runners()) {
            Sample sample = takeSample(runner, now);
            if (sample != null && now - sample.since >= Nanos.of(threshold)) {
                count++;
                if (!sample.reported.getAndSet(true)) {
                    fresh.add(sample);
                }
            }
        }
        stalled = count;
        fresh.sort(Comparator.comparingLong(sample -> sample.process.id()));
        for (int i = 0; i < fresh.size(); i++) {
            report(fresh.get(i), i < STACKS_PER_CHECK);
        }
    }

    private static @Nullable Sample takeSample(Runner runner, long now) {
        LocalProcess process = LocalProcess.runningOn(runner);
        Envelope callback = process == null ? null : process.currentEnvelope();
        if (process == null || callback == null || process.runner() != runner) {
            return null;
        }
        int heartbeats = Turn.of(runner).heartbeats();
        LastSample attached = process.attachment(LastSample.class, LastSample::new);
        Sample last = attached.sample;
        if (process.isPaused() || process.isReleased()) {
            attached.sample = null;
        } else if (last == null || !last.callback.refersTo(callback) || last.heartbeats != heartbeats) {
            attached.sample = new Sample(process, new WeakReference<>(callback), heartbeats, now, new AtomicBoolean());
        }
        return attached.sample;
    }

    private void report(Sample sample, boolean withStack) {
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
                withStack ? process.stackText() : "");
        if (kill && sample.isRunning()) {
            Exits.kill(process, Exits.killed("stalled for over " + Formatting.of(threshold)), false);
        }
    }

    /**
     * A callback, and the time when it was first seen with its current number of heartbeats. The envelope is held
     * weakly, because it links to every later envelope of its mailbox.
     */
    private record Sample(
            LocalProcess process,
            WeakReference<Envelope> callback,
            int heartbeats,
            long since,
            AtomicBoolean reported) {
        boolean isRunning() {
            Envelope current = process.currentEnvelope();
            return current != null && callback.refersTo(current);
        }
    }

    /** This is attached to the process, so that the monitor keeps no ended process or runner in memory. */
    private static final class LastSample {
        private volatile @Nullable Sample sample;
    }
}
