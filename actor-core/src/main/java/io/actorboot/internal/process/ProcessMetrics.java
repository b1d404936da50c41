package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.report.FlightEvents;
import io.actorboot.spi.inspect.ComponentStats.LastFailure;
import java.util.concurrent.TimeUnit;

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
    }

    static void exited(LocalProcess process) {
        if (process.kind == ActorKind.NOT_MADE_YET) {
            spawned(process);
        }
        Counters counters = countersOf(process);
        ExitStatus status = process.exitStatus();
        counters.addExit(status.kind());

        if (!status.isNormal() && isItsOwnFault(process, status)) {
            counters.setLastFailure(new LastFailure(process.runtime.time.now(), process.toString(), status));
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
