package io.actorboot.internal.pool;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Turn;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One worker's place in its pool. The pool's lock guards it. */
final class WorkerSlot extends ChildSlot {

    private final PoolRouter pool;

    /** Set once it has started. */
    @Nullable
    LocalProcess worker;

    /** The work that it has been given and has not finished. */
    volatile @Nullable Envelope work;

    boolean retired;

    /** Whether it has had mail from anyone but itself. The worker's own. */
    boolean hadOutsideMessage;

    /**
     * What was in its mailbox when it finished its work, and comes before the next. Later mail does not count, or a
     * worker that keeps sending to itself would get no work. The worker's own.
     */
    private int ownMailAhead;

    WorkerSlot(PoolRouter pool) {
        this.pool = pool;
    }

    @Override
    public @Nullable String ownerName() {
        return pool.owner.name();
    }

    @Override
    public @Nullable String label() {
        String name = ownerName();
        return name == null ? null : "a worker of '" + name + "'";
    }

    @Override
    public void onAvailable(LocalProcess process) {
        pool.available(this, process);
    }

    @Override
    public void handle(LocalProcess process, Turn turn, Envelope envelope) {
        hadOutsideMessage |= envelope.sender() != process.self;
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
    public void removeProcess(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
        pool.vacate(this, process, lost);
    }
}
