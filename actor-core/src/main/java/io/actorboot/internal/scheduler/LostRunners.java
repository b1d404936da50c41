package io.actorboot.internal.scheduler;

import io.actorboot.internal.timer.OutOfMemory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the runners whose threads the JDK has lost.
 *
 * <p>Since JDK 24, the timer of a virtual thread's timed wait is made after the thread has left its carrier. If memory
 * runs out at that moment, the thread stays in between two states for ever. Earlier JDKs lose a thread if memory runs
 * out while it is woken. It counts as runnable, but no queue holds it, and neither an unpark nor an interrupt reaches
 * it. This can happen to the standby runner, and to any handler that sleeps or waits with a time limit.
 *
 * <p>A runner is lost if six checks in a row find it in the same turn, runnable and without a carrier, while the JDK
 * says that no thread is waiting for a carrier. One thread at a time runs the checks.
 */
public final class LostRunners {

    private static final int SIGHTINGS = 6;

    private final Scheduler scheduler;
    private Map<Runner, Suspect> suspects = Map.of();

    public LostRunners(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    /** Loads what a check needs, which could not be loaded once memory has run out. */
    public void prepare() {
        long unused = Carriers.queuedThreads();
    }

    /** Returns the runners that have turned out to be lost. Each is returned until it is discarded. */
    public List<Runner> check() {
        Map<Runner, Suspect> before = suspects;
        // If this check fails, the count begins again. Without memory, the JDK itself holds threads back for a while.
        suspects = Map.of();
        Map<Runner, Suspect> found = new HashMap<>();
        List<Runner> lost = new ArrayList<>(0);
        for (Runner runner : scheduler.runners) {
            if (runner.isRunnableWithoutCarrier()) {
                Suspect suspect = seenAgain(runner, before.get(runner));
                found.put(runner, suspect);
                if (suspect.sightings >= SIGHTINGS) {
                    OutOfMemory.record(); // nothing else loses a thread
                    lost.add(runner);
                }
            }
        }
        suspects = found;
        return lost;
    }

    private static Suspect seenAgain(Runner runner, @Nullable Suspect earlier) {
        if (earlier == null || earlier.turns != runner.turns()) {
            return new Suspect(runner.turns(), 0);
        }
        boolean inNoQueue = Carriers.queuedThreads() == 0 && runner.isRunnableWithoutCarrier();
        return new Suspect(earlier.turns, earlier.sightings + (inNoQueue ? 1 : 0));
    }

    /** Lets the scheduler carry on without a lost runner. */
    public void discard(Runner runner) {
        scheduler.discard(runner);
    }

    private record Suspect(int turns, int sightings) {}
}
