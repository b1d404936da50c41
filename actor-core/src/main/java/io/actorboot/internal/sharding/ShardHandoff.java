package io.actorboot.internal.sharding;

import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Ends the processes of a held shard, so that another node can serve the shard.
 *
 * <p>A graceful handoff asks each process to stop when it has handled its messages and has given its deferred replies.
 * The processes that are left at the stop time-out are killed. A forced handoff kills them at once, because this node
 * may no longer own the shard.
 *
 * <p>The work goes in rounds, because a key whose process ends with messages left gets another process, and an admitted
 * call may start a process too. Each round waits until no sender is in flight, stops the processes that it finds, and
 * runs again when they have ended. A round that finds no process forbids further starts, and returns the remaining
 * messages to the shard's queue.
 */
final class ShardHandoff {

    private static final ExitStatus MOVED = ExitStatus.of(ExitStatus.Kind.SHUTDOWN, "it moves to another node", null);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long LONG_CALL_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private final Shard shard;
    private final KeyRouter router;
    private final NodeRuntime runtime;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final AtomicBoolean begun = new AtomicBoolean();
    private volatile boolean killed;

    // Only the one thread that calls isStuck uses these fields.
    private List<Wait> waits = List.of();
    private long nextStuckCheck;

    ShardHandoff(Shard shard) {
        this.shard = shard;
        this.router = shard.table.router;
        this.runtime = router.owner.runtime;
        this.nextStuckCheck = runtime.time.nanoTime();
    }

    CompletableFuture<?> graceful() {
        Duration timeout = router.spec.stopTimeout();
        String reason = "it was to move to another node, and did not stop within " + Formatting.of(timeout);
        Cancellable timer = runtime.time.schedule(Nanos.of(timeout), () -> runtime.execute(() -> killAll(reason)));
        var unused = done.thenRun(timer::cancel);
        return begin();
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
        waits = router.processesOf(shard.number).stream()
                .map(LocalProcess::waitingOn)
                .filter(Objects::nonNull)
                .toList();
        return waits.stream().anyMatch(before::contains);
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
        shard.endHandoff(router.takeBufferedOf(shard.number));
        done.complete(true);
    }
}
