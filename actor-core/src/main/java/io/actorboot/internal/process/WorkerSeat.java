package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One worker's place in its pool. The pool's lock guards it. */
final class WorkerSeat extends Seat {

    private final PoolRouter pool;

    /** Set once it has started. */
    @Nullable
    LocalProcess worker;

    /** The work that it has been given and has not finished. */
    volatile @Nullable Envelope work;

    boolean retired;

    WorkerSeat(PoolRouter pool) {
        this.pool = pool;
    }

    @Override
    void available(LocalProcess process) {
        pool.available(this, process);
    }

    @Override
    void handle(LocalProcess process, Turn turn, Envelope envelope) {
        Dispatch.handle(process, turn, envelope);
        if (envelope == work) {
            pool.finished(this, envelope);
        }
    }

    @Override
    void vacate(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
        pool.vacate(this, process, lost);
    }
}
