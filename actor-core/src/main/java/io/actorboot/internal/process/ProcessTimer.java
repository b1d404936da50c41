package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A timer of a process. It travels through the mailbox in place of its message, so that the owner's cancel still stops
 * a message to itself, and so that a periodic one has at most one message queued.
 */
final class ProcessTimer extends SystemMessage implements Cancellable {

    private final LocalProcess owner;
    private final Ref target;
    private final Lane lane;
    private final Object message;
    private final long periodNanos;

    // Guarded by this.
    private @Nullable Cancellable scheduled;
    private long due;
    private boolean over;

    private volatile boolean queued;
    private volatile boolean toOwner;

    private ProcessTimer(LocalProcess owner, Ref target, Object message, long periodNanos) {
        this.owner = owner;
        this.target = target;
        this.lane = target.laneFor(owner);
        this.message = requireNonNull(message, "message");
        this.periodNanos = periodNanos;
    }

    /** Starts a timer. A period of 0 makes it fire once. */
    static Cancellable start(LocalProcess owner, long delayNanos, long periodNanos, Ref target, Object message) {
        ProcessTimer timer = new ProcessTimer(owner, target, message, periodNanos);
        synchronized (owner) {
            owner.extras().timers.put(timer, timer);
        }
        owner.runtime.timers.increment();
        synchronized (timer) {
            timer.due = owner.runtime.time.nanoTime() + delayNanos;
            timer.scheduled = owner.runtime.time.schedule(delayNanos, timer::fire);
        }
        return timer;
    }

    static void cancelAll(LocalProcess owner, LazyProcessState extras) {
        List<ProcessTimer> all;
        synchronized (owner) {
            all = extras.timers.values();
        }
        all.forEach(ProcessTimer::cancel);
    }

    private void fire() {
        if (!rearm() || queued || owner.isEnding()) {
            return;
        }
        toOwner = target.process() == owner;
        if (periodNanos == 0 && !toOwner && !cancel()) {
            return;
        }
        queued = true;
        MessageDelivery.deliverQuietly(target, lane, new Envelope(this, owner.self, target.via()), owner, null);
    }

    /** Returns false if the timer is over. */
    private synchronized boolean rearm() {
        if (!over && periodNanos > 0) {
            long now = owner.runtime.time.nanoTime();
            due += periodNanos;
            if (due - now <= 0) {
                due = now + periodNanos; // the periods that were missed are skipped
            }
            scheduled = owner.runtime.time.schedule(due - now, this::fire);
        }
        return !over;
    }

    @Override
    public boolean cancel() {
        synchronized (this) {
            if (over) {
                return false;
            }
            over = true;
            requireNonNull(scheduled).cancel();
        }
        synchronized (owner) {
            owner.extras().timers.remove(this);
        }
        owner.runtime.timers.decrement();
        return true;
    }

    private synchronized boolean isOver() {
        return over;
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        queued = false;
        if (!toOwner || (periodNanos == 0 ? cancel() : !isOver())) {
            Dispatch.message(receiver, envelope, message);
        }
    }

    @Override
    Object payload() {
        return message;
    }

    @Override
    boolean matters() {
        return !toOwner || !(owner.isEnding() || isOver());
    }

    @Override
    void lost(Failure why) {
        queued = false;
        if (periodNanos == 0) {
            cancel();
        }
    }

    @Override
    boolean reachesActor(LocalProcess receiver) {
        return !toOwner || !isOver();
    }

    @Override
    boolean isWork() {
        return true;
    }

    @Override
    void handedOver() {
        lost(Failure.UNHANDLED); // so that a periodic one fires again
    }

    boolean isPeriodic() {
        return periodNanos > 0;
    }
}
