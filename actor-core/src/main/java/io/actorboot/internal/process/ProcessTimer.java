package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.support.Failure;
import org.jspecify.annotations.Nullable;

/**
 * A timer of a process. The timer itself travels through the mailbox in place of its message. So the owner can still
 * cancel a message to itself that is already queued, and a periodic timer has at most one message queued.
 */
public final class ProcessTimer extends SystemMessage implements Cancellable {

    private final LocalProcess owner;
    private final Ref target;
    private final Lane lane;
    private final long periodNanos;

    // Guarded by this.
    private @Nullable Cancellable scheduled;
    private long due;
    private boolean over;

    private volatile boolean queued;
    private volatile boolean toOwner;

    private ProcessTimer(LocalProcess owner, Ref target, Object message, long periodNanos) {
        super(Kind.ORDINARY, requireNonNull(message, "message"));
        this.owner = owner;
        this.target = target;
        this.lane = target.laneFor(owner);

        this.periodNanos = periodNanos;
    }

    /** Starts a timer. A period of 0 makes it fire once. */
    public static Cancellable start(LocalProcess owner, long delayNanos, long periodNanos, Ref target, Object message) {
        ProcessTimer timer = new ProcessTimer(owner, target, message, periodNanos);
        owner.lazyState().timers.put(timer, timer);
        owner.runtime.timers.increment();
        synchronized (timer) {
            timer.due = owner.runtime.time.nanoTime() + delayNanos;
            timer.scheduled = owner.runtime.time.schedule(delayNanos, timer::fire);
        }
        return timer;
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
        MessageDelivery.deliver(target, lane, new Envelope(this, owner.self, target.namedAddress()), owner, null);
    }

    /** Schedules the next period, if the timer is periodic. Returns false if the timer is over. */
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
        owner.lazyState().timers.remove(this);
        owner.runtime.timers.decrement();
        return true;
    }

    private synchronized boolean isOver() {
        return over;
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        queued = false;
        if (!toOwner || (periodNanos == 0 ? cancel() : !isOver())) {
            Dispatch.message(receiver, envelope, requireNonNull(payload()));
        }
    }

    @Override
    public boolean isDeadLetterIfLost() {
        return !toOwner || !(owner.isEnding() || isOver());
    }

    @Override
    protected void lost(Failure why) {
        queued = false;
        if (periodNanos == 0) {
            cancel();
        }
    }

    @Override
    protected boolean reachesActor(LocalProcess receiver) {
        return !toOwner || !isOver();
    }

    @Override
    public void handedOver() {
        lost(Failure.UNHANDLED); // so that a periodic timer fires again
    }

    public boolean isPeriodic() {
        return periodNanos > 0;
    }
}
