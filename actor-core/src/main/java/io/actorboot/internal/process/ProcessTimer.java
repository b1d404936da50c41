package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.timer.SerialExecutor;
import org.jspecify.annotations.Nullable;

/**
 * A timer of a process. The timer itself travels through the mailbox in place of its message. So the owner can still
 * cancel a message to itself that is already queued, and a periodic timer has at most one message queued.
 *
 * <p>The timers of one process fire in the order of their deadlines. Most send to an ordinary process of this node, and
 * the timer thread appends such a message to the mailbox itself. Any other delivery may reach the application's code,
 * such as a codec or a dead-letter listener. It therefore runs on the owner's {@link SerialExecutor}, and the owner's
 * later timers queue up behind it.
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
            timer.scheduled = owner.runtime.time.scheduleOnTimerThread(delayNanos, timer::onDue);
        }
        return timer;
    }

    /** Runs on the timer thread. */
    private void onDue() {
        LocalProcess receiver = ordinaryReceiver();
        SerialExecutor earlier = owner.attachment(SerialExecutor.class);
        if (receiver == null || (earlier != null && earlier.unfinished() > 0)) {
            deliveries().execute(() -> send(fire(target.process())));
            return;
        }
        Envelope envelope = fire(receiver);
        while (envelope != null) {
            try {
                append(receiver, envelope);
                return;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        }
    }

    /** Returns the target's process, unless a message to it needs more than a place in its mailbox. */
    private @Nullable LocalProcess ordinaryReceiver() {
        Ref plain = target.withoutSettings();
        LocalProcess process = plain instanceof PidRef || plain instanceof NamedRef ? plain.process() : null;
        boolean isOrdinary = process != null
                && process.runtime == owner.runtime
                && process.runtime.hooks == null
                && !process.kind.routes()
                && !process.isEnding();
        return isOrdinary ? process : null;
    }

    private SerialExecutor deliveries() {
        return owner.attachment(
                SerialExecutor.class, () -> new SerialExecutor(owner.runtime.time.executorFor(ProcessTimer.class)));
    }

    /** Returns the envelope to deliver now, or null if there is none. */
    private @Nullable Envelope fire(@Nullable LocalProcess receiver) {
        Envelope envelope;
        while (true) {
            try {
                envelope = new Envelope(this, owner.self, target.namedAddress());
                if (!rearm() || queued || owner.isEnding()) {
                    return null;
                }
                break;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        }
        toOwner = receiver == owner;
        if (periodNanos == 0 && !toOwner && !cancel()) {
            return null;
        }
        queued = true;
        return envelope;
    }

    private void append(LocalProcess receiver, Envelope envelope) {
        if (receiver.mailbox
                .offer(lane, ProcessMetrics.stampIfDue(receiver, envelope))
                .isAccepted()) {
            receiver.wake(null);
        } else {
            deliveries().execute(() -> send(envelope));
        }
    }

    private void send(@Nullable Envelope envelope) {
        try {
            if (envelope != null) {
                MessageDelivery.deliver(target, lane, envelope, owner, null);
            }
        } catch (RuntimeException | Error e) {
            lost(Failure.UNHANDLED); // so that a periodic timer fires again
            throw e;
        }
    }

    /** Schedules the next period, if the timer is periodic. Returns false if the timer is over. */
    private synchronized boolean rearm() {
        if (!over && periodNanos > 0) {
            long now = owner.runtime.time.nanoTime();
            // The periods that were missed are skipped.
            long next = due + periodNanos - now > 0 ? due + periodNanos : now + periodNanos;
            scheduled = owner.runtime.time.scheduleOnTimerThread(next - now, this::onDue);
            due = next;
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
            if (scheduled != null) { // it is null if memory ran out when the timer was started
                scheduled.cancel();
            }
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
