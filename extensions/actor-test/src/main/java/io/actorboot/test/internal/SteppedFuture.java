package io.actorboot.test.internal;

import io.actorboot.Cancellable;
import io.actorboot.spi.testing.SimulatedFuture;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A future that lets the simulation run while a thread waits for it. Its time-outs use the virtual clock, and its
 * asynchronous stages run as turns of the simulation.
 */
final class SteppedFuture<T extends @Nullable Object> extends CompletableFuture<T> implements SimulatedFuture {
    private final SimulationSequencer sequencer;

    SteppedFuture(SimulationSequencer sequencer) {
        this.sequencer = sequencer;
    }

    @Override
    public T join() {
        boolean interrupted = false;
        try {
            while (!isDone()) {
                sequencer.await(this::isDone, SimulationSequencer.FOREVER);
                interrupted |= Thread.interrupted();
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        if (!isDone()) {
            sequencer.await(this::isDone, SimulationSequencer.FOREVER);
        }
        return super.get(); // The future is done, or this thread is interrupted.
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        if (!isDone()) {
            sequencer.await(this::isDone, unit.toNanos(timeout));
        }
        return super.get(0, unit);
    }

    @Override
    public CompletableFuture<T> orTimeout(long timeout, TimeUnit unit) {
        return after(unit.toNanos(timeout), () -> completeExceptionally(new TimeoutException()));
    }

    @Override
    public CompletableFuture<T> completeOnTimeout(T value, long timeout, TimeUnit unit) {
        return after(unit.toNanos(timeout), () -> complete(value));
    }

    private CompletableFuture<T> after(long nanos, Runnable completion) {
        Cancellable timer = sequencer.schedule(nanos, () -> defaultExecutor().execute(completion));
        var unused = whenComplete((value, failure) -> timer.cancel());
        return this;
    }

    @Override
    public <U extends @Nullable Object> CompletableFuture<U> newIncompleteFuture() {
        return new SteppedFuture<>(sequencer);
    }

    @Override
    public Executor defaultExecutor() {
        return task -> sequencer.submit(this, () -> {
            task.run();
            return true;
        });
    }
}
