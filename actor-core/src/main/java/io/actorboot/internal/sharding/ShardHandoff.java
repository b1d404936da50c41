package io.actorboot.internal.sharding;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/**
 * Ends the processes of a held shard, so that another node can serve the shard.
 *
 * <p>A graceful handoff asks each process to stop when it has handled its messages and has given its deferred replies.
 * A process that still has messages after half a second gives them back to the shard, for the next owner. The processes
 * that are left at the stop time-out are killed. A forced handoff kills them at once, because this node may no longer
 * own the shard.
 *
 * <p>The work goes in rounds, because a key whose process ends with messages left gets another process, and an admitted
 * call may start a process too. Each round waits until no sender is in flight, stops the processes that it finds, and
 * runs again when they have ended. A round that finds no process forbids further starts, and returns the remaining
 * messages to the shard's queue.
 */
final class ShardHandoff {

    private static final ExitStatus MOVED = ExitStatus.of(ExitStatus.Kind.SHUTDOWN, "it moves to another node", null);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long WORK_OFF_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LONG_CALL_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private final Shard shard;
    private final KeyRouter router;
    private final NodeRuntime runtime;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final AtomicBoolean begun = new AtomicBoolean();
    private volatile boolean killed;
    private volatile boolean hadLongQueue;

    /** The waits that had lasted long when {@link #isStuck} last looked. */
    private volatile Set<Wait> longWaits = Set.of();

    // Only the one thread that calls isStuck uses these fields.
    private List<Wait> waits = List.of();
    private long nextStuckCheck;

    ShardHandoff(Shard shard) {
        this.shard = shard;
        this.router = shard.table.router;
        this.runtime = router.owner.runtime;
        this.nextStuckCheck = runtime.time.nanoTime();
    }

    CompletableFuture<?> graceful(boolean backlogKeepsOrder) {
        Duration timeout = router.spec.stopTimeout();
        String reason = "it was to move to another node, and did not stop within " + Formatting.of(timeout);
        long workOff = Math.min(WORK_OFF_NANOS, Nanos.of(timeout) / 2);
        after(backlogKeepsOrder ? workOff : Nanos.of(timeout) - workOff, () -> takeBackQueues(workOff));
        // A process that has worked on its queue gets the whole time-out for the last message that it has begun.
        after(Nanos.of(timeout), () -> {
            if (hadLongQueue) {
                after(workOff, () -> killAll(reason));
            } else {
                killAll(reason);
            }
        });
        return begin();
    }

    private void after(long nanos, Runnable step) {
        Cancellable timer = runtime.time.schedule(nanos, () -> runtime.execute(step));
        var unused = done.thenRun(timer::cancel);
    }

    /** It is repeated, because a key may get another process, and an admitted call may cease to be needed. */
    private void takeBackQueues(long interval) {
        for (LocalProcess process : processesUnlessDone()) {
            ((KeySlot) requireNonNull(process.slot)).cancelStart(MOVED);
            // One of the messages is the request to stop.
            if (process.mailbox.size() > 1 || process.isPaused()) {
                hadLongQueue = true;
                MessageDelivery.force(process, Lane.URGENT, SystemMessage.notice(null, this::giveBackQueue), null);
            }
        }
        if (!killed && !done.isDone()) {
            after(interval, () -> takeBackQueues(interval));
        }
    }

    private List<LocalProcess> processesUnlessDone() {
        List<LocalProcess> alive = router.processesOf(shard.number);
        // If the handoff is done, this node may serve the shard again.
        return done.isDone() ? List.of() : alive;
    }

    private void giveBackQueue(LocalProcess process, Envelope request) {
        Set<Wait> stuck = longWaits;
        boolean isStuck = !stuck.isEmpty() && currentWaits().stream().anyMatch(stuck::contains);
        shard.takeBackQueueOf(process, isStuck ? Wanted.CALLS_OF_PROCESSES : Wanted.CALLS_OF_MOVING_KEYS);
        if (process.isPaused()) {
            // It would never reach the request to stop, and would keep the other keys of its shard waiting.
            process.end(MOVED);
        }
    }

    CompletableFuture<?> forced(String reason) {
        killAll(reason);
        return begin();
    }

    private synchronized void killAll(String reason) {
        if (done.isDone()) {
            // By now, this node may serve the shard again.
            return;
        }
        killed = true;
        shard.forbidStarts();
        List<LocalProcess> alive = router.processesOf(shard.number);
        if (!alive.isEmpty() && begun.get()) {
            runtime.log.warn(
                    "{} kills {} processes, such as {}: {}", shard.table.name, alive.size(), alive.getFirst(), reason);
        }
        alive.forEach(process -> Exits.kill(process, Exits.killed(reason), false));
    }

    private CompletableFuture<?> begin() {
        if (!begun.getAndSet(true)) {
            runtime.execute(this::round);
        }
        return done;
    }

    boolean isStuck() {
        long now = runtime.time.nanoTime();
        if (now - nextStuckCheck < 0) {
            return false;
        }
        nextStuckCheck = now + LONG_CALL_NANOS;
        Set<Wait> before = new HashSet<>(waits);
        waits = currentWaits();
        longWaits = waits.stream().filter(before::contains).collect(Collectors.toSet());
        return !longWaits.isEmpty();
    }

    private List<Wait> currentWaits() {
        return router.processesOf(shard.number).stream()
                .map(LocalProcess::waitingOn)
                .filter(Objects::nonNull)
                .toList();
    }

    private void round() {
        if (!shard.isDrained()) {
            runtime.time.schedule(RETRY_NANOS, () -> runtime.execute(this::round));
            return;
        }
        List<LocalProcess> alive = router.processesOf(shard.number);
        if (alive.isEmpty()) {
            // Once starts are forbidden, the check is repeated, because a process may have started just before.
            if (shard.forbidStartsIfEmpty() && router.processesOf(shard.number).isEmpty()) {
                finish();
            } else {
                runtime.execute(this::round);
            }
            return;
        }
        AtomicInteger living = new AtomicInteger(alive.size());
        for (LocalProcess process : alive) {
            if (!killed) {
                process.stopWhenDone(Lane.MAIN, MOVED, () -> true);
            }
            Watching.onExit(process, status -> {
                if (living.decrementAndGet() == 0) {
                    runtime.execute(this::round);
                }
            });
        }
    }

    private synchronized void finish() {
        shard.endHandoff();
        done.complete(true);
    }
}
