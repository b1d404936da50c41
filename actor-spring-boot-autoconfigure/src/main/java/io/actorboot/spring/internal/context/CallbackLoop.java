package io.actorboot.spring.internal.context;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets one callback of a process wait for asynchronous work, and run parts of that work on its own thread meanwhile.
 * The process takes no other message in that time. A task that comes after the callback has ended becomes a callback of
 * its own. So no task ever runs outside the process.
 */
public final class CallbackLoop implements Executor, AutoCloseable {

    private static final ThreadLocal<@Nullable CallbackLoop> CURRENT = new ThreadLocal<>();

    public final NodeSpi node;
    private final Executor process;
    private int users;

    // Guarded by this.
    private final Queue<Runnable> tasks = new ArrayDeque<>(2);
    private @Nullable CompletableFuture<Boolean> wakeUp;
    private boolean isClosed;

    private CallbackLoop(ProcessSpi process) {
        this.node = process.nodeSpi();
        this.process = process.executor();
    }

    /** Returns the loop of the running callback, and makes it if it does not exist yet. The caller must close it. */
    public static CallbackLoop open() {
        CallbackLoop loop = CURRENT.get();
        if (loop == null) {
            loop = new CallbackLoop(requireNonNull(ProcessSpi.current(), "this thread runs no actor's callback"));
            CURRENT.set(loop);
        }
        loop.users++;
        return loop;
    }

    /** Safe on any thread. */
    @Override
    public void execute(Runnable task) {
        CompletableFuture<Boolean> sleeper;
        boolean isQueued;
        synchronized (this) {
            isQueued = !isClosed && tasks.add(task);
            sleeper = wakeUp;
        }
        if (!isQueued) {
            executeLater(task);
        } else if (sleeper != null) {
            sleeper.complete(true);
        }
    }

    @SuppressWarnings("EmptyCatch")
    private void executeLater(Runnable task) {
        try {
            process.execute(task);
        } catch (RejectedExecutionException processHasEnded) {
            // The task has become a dead letter.
        }
    }

    /** Makes {@link #runUntil} test its condition again. Safe on any thread. */
    public void wake() {
        CompletableFuture<Boolean> sleeper;
        synchronized (this) {
            sleeper = wakeUp;
        }
        if (sleeper != null) {
            sleeper.complete(true);
        }
    }

    /** Runs tasks until the condition holds. Whoever makes it hold outside a task must then call {@link #wake}. */
    public void runUntil(BooleanSupplier isDone) throws InterruptedException {
        while (!isDone.getAsBoolean()) {
            if (runNext()) {
                continue;
            }
            CompletableFuture<Boolean> sleep = node.newFuture();
            synchronized (this) {
                wakeUp = sleep;
                if (!tasks.isEmpty() || isDone.getAsBoolean()) {
                    continue;
                }
            }
            try {
                sleep.get();
            } catch (ExecutionException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    /** Runs one task, and returns false if none is waiting. */
    public boolean runNext() {
        Runnable task;
        synchronized (this) {
            task = tasks.poll();
        }
        if (task != null) {
            task.run();
        }
        return task != null;
    }

    @Override
    public void close() {
        if (--users > 0) {
            return;
        }
        CURRENT.remove();
        List<Runnable> left;
        synchronized (this) {
            isClosed = true;
            left = List.copyOf(tasks);
            tasks.clear();
        }
        left.forEach(this::executeLater);
    }
}
