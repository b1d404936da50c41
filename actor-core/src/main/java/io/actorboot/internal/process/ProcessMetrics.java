package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.report.ExitHistory;
import io.actorboot.internal.report.FlightEvents;
import io.actorboot.spi.inspect.ComponentStats.LastFailure;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Counts and times what processes do. Only a message that is sampled reads the clock. */
public final class ProcessMetrics {

    private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private ProcessMetrics() {}

    /** Counts a spawn. Call it once the actor of the process is known. */
    static void spawned(LocalProcess process) {
        Counters counters = countersOf(process);
        counters.addSpawn();
        if (process.runtime.hooks != null && process.kind != ActorKind.NOT_MADE_YET) {
            process.runtime.hooks.spawned(process);
        }
        LocalProcess parent = process.slot == null ? null : process.spawner();
        Router router = parent == null ? null : parent.router();
        if (router != null && router.childCounters == null && process.kind != ActorKind.NOT_MADE_YET) {
            router.childCounters = counters;
        }
        if (FlightEvents.isOn()) {
            FlightEvents.spawned(counters.name(), process.self);
        }
        if (process.runtime.trace.isOn()) {
            process.runtime.trace.trace(
                    "{} is spawned by {}", process, requireNonNullElse(process.spawner(), "the node"));
        }
    }

    /** Counts a start if it is a restart. Call it once the actor of the process is known, or could not be made. */
    static void starting(LocalProcess process) {
        LazyProcessState state = process.lazyStateOrEmpty();
        ExitHistory.Restarts restarts = new ExitHistory.Restarts(state.restarts, state.restartedAfter);
        String name = isSupervised(process) ? lastingName(process) : null;
        if (name != null) {
            restarts = process.runtime.history.started(name, keyOf(process), restarts);
            if (restarts.count() > 0) {
                process.markRestarted(restarts.count(), restarts.after());
            }
        }
        if (restarts.after() != null) {
            countersOf(process).addRestart();
            if (process.slot != null) {
                process.slot.router().childTotals.restarts.increment();
            }
        }
    }

    /** Records how a process has ended. Call it before the process leaves its name or its key to a successor. */
    static void ending(LocalProcess process) {
        ExitStatus status = process.exitStatus();
        boolean isCrash = !status.isNormal() && isItsOwnFault(process, status);
        boolean isExpectedToRun = (process.name() != null && isSupervised(process)) || "".equals(keyOf(process));
        if (!isCrash && !isExpectedToRun) {
            return;
        }
        Instant now = process.runtime.time.now();
        String name = lastingName(process);
        if (name != null) {
            process.runtime.history.ended(name, keyOf(process), now, process.self.address(), status);
        }
        if (isCrash) {
            String owner = name != null || process.slot == null ? name : process.slot.ownerName();
            countersOf(process).setLastFailure(new LastFailure(now, process.toString(), owner, keyOf(process), status));
        }
    }

    private static boolean isSupervised(LocalProcess process) {
        LocalProcess parent = process.spawner();
        return parent != null && parent.kind.supervises();
    }

    /** Returns the name under which the successors of the process are reached too. A pool's worker has none. */
    private static @Nullable String lastingName(LocalProcess process) {
        ChildSlot slot = process.slot;
        return slot != null && slot.router().hasKeys()
                ? requireNonNullElse(slot.ownerName(), process.kind.counters().name())
                : process.name();
    }

    /** The key of a singleton is empty. */
    private static @Nullable String keyOf(LocalProcess process) {
        Address.Key address = process.slot == null ? null : process.slot.address();
        return address == null ? null : address.key();
    }

    static void exited(LocalProcess process) {
        if (process.kind == ActorKind.NOT_MADE_YET) {
            spawned(process);
        }
        Counters counters = countersOf(process);
        ExitStatus status = process.exitStatus();
        counters.addExit(status.kind());
        if (process.runtime.trace.isOn()) {
            process.runtime.trace.trace("{} has ended with {}", process, status);
        }
        if (FlightEvents.isOn()) {
            FlightEvents.exited(counters.name(), process.self, status);
        }
    }

    /** An auxiliary process is not to blame for a client that has vanished, or for the crash of its owner. */
    private static boolean isItsOwnFault(LocalProcess process, ExitStatus status) {
        if (!process.kind.isAuxiliary()) {
            return true;
        }
        LocalProcess owner = process.spawner();
        boolean endsWithOwner = owner != null && owner.isEnding() && status.equals(owner.exitStatus());
        return status.cause() != null && !endsWithOwner;
    }

    private static Counters countersOf(LocalProcess process) {
        Counters own = process.kind.counters();
        return process.kind == ActorKind.NOT_MADE_YET ? process.runtime.components.named(own.name()) : own;
    }

    /** Returns the envelope to queue. If a sample is due, the result is a copy that records when it was sent. */
    public static Envelope stampIfDue(NodeRuntime runtime, Counters receiver, Envelope envelope, int place) {
        return receiver.shouldTimestamp(place) ? envelope.stamped(runtime.time.nanoTime()) : envelope;
    }

    static Envelope stampIfDue(LocalProcess receiver, Envelope envelope) {
        Counters counters = receiver.kind.counters();
        return counters.isSampled()
                ? stampIfDue(receiver.runtime, counters, envelope, receiver.mailbox.appendedCount())
                : envelope;
    }

    /** Returns the messages of the running turn, which are added to the shared counters only when the turn ends. */
    public static int handledInTurn(LocalProcess process) {
        Turn turn = process.turn();
        return turn == null ? 0 : turn.handled;
    }

    static void arrived(LocalProcess process, Envelope envelope) {
        if (envelope.isStamped()) {
            process.kind.counters().waited(process.runtime.time.nanoTime() - envelope.sentAt());
        }
    }

    /** Decides whether the first message of a batch is timed. */
    static void beforeBatch(LocalProcess process, Turn turn) {
        turn.timed = process.kind.counters().shouldSample(turn.runner.slice());
        if (turn.timed) {
            turn.timedSince = process.runtime.time.nanoTime();
        }
    }

    /**
     * Is called after a message that was timed, or during which a time slice ended, as it does for every slow message.
     */
    static void afterMessage(LocalProcess process, Turn turn, Envelope envelope) {
        Counters counters = process.kind.counters();
        if (turn.timed && turn.handled > 0) {
            counters.handled(process.runtime.time.nanoTime() - turn.timedSince);
        }
        turn.timed = false;
        long nanos = FlightEvents.isOn() ? turn.runner.unsampledNanos() : 0;
        if (nanos > SLOW_NANOS) {
            FlightEvents.slowHandler(counters.name(), process.self, SystemMessage.typeOf(envelope), nanos);
        }
    }
}
