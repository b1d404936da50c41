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
 * Ends the processes of a held shard. It goes in rounds, because a key whose process ends with mail left gets another.
 */
final class ShardHandoff {

    private static final ExitStatus MOVED = ExitStatus.of(ExitStatus.Kind.SHUTDOWN, "it moves to another node", null);
    private static final long LOOK_AGAIN = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long LONG_CALL = TimeUnit.MILLISECONDS.toNanos(400);

    private final Shard shard;
    private final KeyRouter router;
    private final NodeRuntime runtime;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final AtomicBoolean begun = new AtomicBoolean();
    private volatile boolean killed;

    // For the one thread that asks whether it is stuck.
    private List<Wait> waits = List.of();
    private long nextLook;

    ShardHandoff(Shard shard) {
        this.shard = shard;
        this.router = shard.table.router;
        this.runtime = router.owner.runtime;
        this.nextLook = runtime.time.nanoTime();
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
            return; // the shard may be served here again by now
        }
        killed = true;
        shard.forbidStarts();
        List<LocalProcess> left = router.processesOf(shard.number);
        if (!left.isEmpty() && begun.get()) {
            runtime.log.warn(
                    "{} kills {} processes, such as {}: {}", shard.table.name, left.size(), left.getFirst(), reason);
        }
        left.forEach(process -> Exits.kill(process, Exits.killed(reason), false));
    }

    private CompletableFuture<?> begin() {
        if (!begun.getAndSet(true)) {
            runtime.execute(this::round);
        }
        return done;
    }

    boolean isStuck() {
        long now = runtime.time.nanoTime();
        if (now - nextLook < 0) {
            return false;
        }
        nextLook = now + LONG_CALL;
        Set<Wait> before = new HashSet<>(waits);
        waits = router.processesOf(shard.number).stream()
                .map(LocalProcess::waitingOn)
                .filter(Objects::nonNull)
                .toList();
        return waits.stream().anyMatch(before::contains);
    }

    private void round() {
        if (!shard.isStill()) {
            runtime.time.schedule(LOOK_AGAIN, () -> runtime.execute(this::round));
            return;
        }
        List<LocalProcess> left = router.processesOf(shard.number);
        if (left.isEmpty()) {
            if (!shard.forbidStartsIfEmpty()) {
                runtime.execute(this::round);
                return;
            }
            left = router.processesOf(shard.number); // one may have started in between
        }
        if (left.isEmpty()) {
            finish();
            return;
        }
        AtomicInteger living = new AtomicInteger(left.size());
        for (LocalProcess process : left) {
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
