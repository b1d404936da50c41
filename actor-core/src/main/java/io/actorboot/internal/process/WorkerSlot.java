package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One worker's place in its pool. The pool's lock guards it. */
final class WorkerSlot extends ChildSlot {

    private static final long OWED_LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final PoolRouter pool;

    /** Set once it has started. */
    @Nullable
    LocalProcess worker;

    /** The work that it has been given and has not finished. */
    volatile @Nullable Envelope work;

    boolean retired;

    /** Whether it has had mail from anyone but itself. The worker's own. */
    boolean prompted;

    /**
     * What was in its mailbox when it finished its work, and comes before the next. Later mail does not count, or a
     * worker that keeps sending to itself would get no work. The worker's own.
     */
    private int ownMailAhead;

    WorkerSlot(PoolRouter pool) {
        this.pool = pool;
    }

    @Nullable
    String poolName() {
        return pool.owner.name();
    }

    @Override
    @Nullable
    String label() {
        String name = poolName();
        return name == null ? null : "a worker of '" + name + "'";
    }

    @Override
    void available(LocalProcess process) {
        pool.available(this, process);
    }

    @Override
    void handle(LocalProcess process, Turn turn, Envelope envelope) {
        prompted |= envelope.sender() != process.self;
        if (envelope == work) {
            Dispatch.handle(process, turn, envelope);
            ownMailAhead = process.mailbox.size();
            pool.finished(this, envelope, ownMailAhead == 0);
        } else {
            pool.busy(this);
            Dispatch.handle(process, turn, envelope);
            ownMailAhead = Math.max(0, ownMailAhead - 1);
            if (ownMailAhead == 0) {
                pool.available(this, process);
            }
        }
    }

    @Override
    void vacate(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
        pool.vacate(this, process, lost);
    }

    /** Ends the worker when it has handled its mail and has given the replies that it deferred. */
    static void leaveWhenDone(LocalProcess worker) {
        MessageDelivery.force(worker, Lane.MAIN, new Leave(), null);
    }

    private static final class Leave extends SystemMessage {

        @Override
        void deliver(LocalProcess worker, Envelope envelope) {
            if (worker.owesReplies()) {
                worker.runtime.time.schedule(OWED_LOOK_NANOS, () -> leaveWhenDone(worker));
            } else {
                worker.end(ExitStatus.SHUTDOWN);
            }
        }
    }
}
