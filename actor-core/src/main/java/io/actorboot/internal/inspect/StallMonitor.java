package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNull;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Reports callbacks that run too long. It looks at the runners at intervals and remembers what each was handling, so
 * no message pays for a reading of the clock.
 */
public final class StallMonitor {

    private static final long SHORTEST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(5);
    private static final int STACKS_PER_LOOK = 10;

    private final NodeRuntime runtime;
    private final Duration threshold;
    private volatile int stalled;

    /** What each busy runner was doing at the last look. */
    private volatile Map<Runner, Sighting> sightings = Map.of();

    public StallMonitor(NodeRuntime runtime, Duration threshold) {
        this.runtime = runtime;
        this.threshold = threshold;
    }

    /** How often it must look. */
    public long intervalNanos() {
        return Math.max(Nanos.of(threshold) / 4, SHORTEST_INTERVAL);
    }

    /** How many processes were stalled at the last look. */
    public int stalled() {
        return stalled;
    }

    /** Any thread. */
    static boolean hasReported(LocalProcess process) {
        Runner runner = process.runner();
        StallMonitor monitor = requireNonNull(process.runtime.services.find(StallMonitor.class));
        Sighting last = runner == null ? null : monitor.sightings.get(runner);
        return last != null && last.reported.get() && last.callback == process.currentEnvelope();
    }

    public void look() {
        long now = runtime.time.nanoTime();
        int count = 0;
        List<Sighting> fresh = new ArrayList<>(0);
        Map<Runner, Sighting> seen = new HashMap<>();
        for (Runner runner : runtime.scheduler.runners()) {
            Sighting sighting = seen.compute(runner, (same, none) -> sight(runner, now));
            if (sighting != null && now - sighting.since >= Nanos.of(threshold)) {
                count++;
                if (!sighting.reported.getAndSet(true)) {
                    fresh.add(sighting);
                }
            }
        }
        sightings = seen;
        stalled = count;
        fresh.sort(Comparator.comparingLong(sighting -> sighting.process.id()));
        for (int i = 0; i < fresh.size(); i++) {
            report(fresh.get(i), i < STACKS_PER_LOOK);
        }
    }

    private @Nullable Sighting sight(Runner runner, long now) {
        LocalProcess process = LocalProcess.runningOn(runner);
        Envelope callback =
                process == null || process.isPaused() || process.isReleased() ? null : process.currentEnvelope();
        if (process == null || callback == null || process.runner() != runner) {
            return null;
        }
        int heartbeats = Turn.of(runner).heartbeats();
        Sighting last = sightings.get(runner);
        return last != null && last.callback == callback && last.heartbeats == heartbeats
                ? last
                : new Sighting(process, callback, heartbeats, now, new AtomicBoolean());
    }

    private void report(Sighting sighting, boolean withStack) {
        LocalProcess process = sighting.process;
        // Reports take time, in which whatever held up many processes may have let them go.
        if (process.currentEnvelope() != sighting.callback) {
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
        if (kill && process.currentEnvelope() == sighting.callback) {
            Exits.kill(process, Exits.killed("stalled for over " + Formatting.of(threshold)), false);
        }
    }

    /** A callback, and when it was first seen with its present number of heartbeats. */
    private record Sighting(
            LocalProcess process, Envelope callback, int heartbeats, long since, AtomicBoolean reported) {}
}
