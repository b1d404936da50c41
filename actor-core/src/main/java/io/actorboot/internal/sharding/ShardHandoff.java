package io.actorboot.internal.sharding;

import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.mailbox.Backlog;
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
import org.jspecify.annotations.Nullable;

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
    private volatile @Nullable ExitStatus killedWith;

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
        Cancellable timer = runtime.time.schedule(
                Nanos.of(timeout),
                () -> runtime.execute(() -> {
                    var unused =
                            forced("it was to move to another node, and did not stop within " + Formatting.of(timeout));
                }));
        var unused = done.thenRun(timer::cancel);
        return begin();
    }

    synchronized CompletableFuture<?> forced(String reason) {
        if (done.isDone()) {
            return done; // the shard may be served here again by now
        }
        ExitStatus status = Exits.killed(reason);
        killedWith = status;
        shard.forbidStarts();
        List<LocalProcess> left = processes();
        if (!left.isEmpty() && begun.get()) {
            runtime.log.warn(
                    "{} kills {} processes, such as {}: {}", shard.table.name, left.size(), left.getFirst(), reason);
        }
        left.forEach(process -> Exits.kill(process, status, false));
        return begin();
    }

    private CompletableFuture<?> begin() {
        if (!begun.getAndSet(true)) {
            runtime.execute(this::round);
        }
        return done;
    }

    private List<LocalProcess> processes() {
        return router.slotsOf(shard.number).stream()
                .map(KeySlot::holderAfterStart)
                .filter(Objects::nonNull)
                .toList();
    }

    boolean isStuck() {
        long now = runtime.time.nanoTime();
        if (now - nextLook < 0) {
            return false;
        }
        nextLook = now + LONG_CALL;
        Set<Wait> before = new HashSet<>(waits);
        waits = processes().stream()
                .map(LocalProcess::waitingOn)
                .filter(Objects::nonNull)
                .toList();
        return waits.stream().anyMatch(before::contains);
    }

    private void round() {
        if (!shard.hasNoSenderPassing()) {
            runtime.time.schedule(LOOK_AGAIN, () -> runtime.execute(this::round));
            return;
        }
        List<LocalProcess> left = processes();
        if (left.isEmpty()) {
            if (!shard.forbidStartsIfEmpty(() -> processes().isEmpty())) {
                runtime.execute(this::round);
                return;
            }
            left = processes(); // one may have started in between
        }
        if (left.isEmpty()) {
            finish();
            return;
        }
        AtomicInteger living = new AtomicInteger(left.size());
        for (LocalProcess process : left) {
            if (killedWith == null) {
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
        Backlog mail = new Backlog();
        router.slotsOf(shard.number).forEach(seat -> seat.end(mail::add));
        shard.endHandoff(mail);
        done.complete(true);
    }
}
