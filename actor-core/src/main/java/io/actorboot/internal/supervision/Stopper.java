package io.actorboot.internal.supervision;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.NodeSpi;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/**
 * Stops processes on behalf of a pool, a keyed actor or an application. Call it only from the callbacks of the owning
 * process.
 */
public final class Stopper {

    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    private static final int BATCH_SIZE = 4_096;

    private final ActorNode node;
    private final Supervision supervision;
    private final NodeSpi spi;
    private final String owner;

    Stopper(ActorContext ctx, String owner) {
        this.node = ctx.node();
        this.supervision = Supervision.of(ctx);
        this.spi = NodeSpi.of(node);
        this.owner = owner;
    }

    /** Checks that the options set no name and no link, because the owner names and watches its processes itself. */
    public static SpawnOptions checkNoNameOrLink(SpawnOptions options, String whose) {
        if (options.name().isPresent() || options.linkToChild() || options.linkToParent()) {
            throw new IllegalArgumentException("the options of " + whose + " must set no name and no link");
        }
        return options;
    }

    long deadlineAfter(Duration timeout) {
        return spi.time().nanoTime() + Nanos.of(timeout);
    }

    /** Stops the processes together, kills any that are still alive at the deadline, and returns when all are gone. */
    void stop(Collection<ActorRef> processes, long deadline) {
        List<ActorRef> late = new ArrayList<>();
        killLate(signal(processes, deadline), late);
        awaitKilled(late);
    }

    /**
     * Like {@link #stop}, for any number of processes. Each batch gets the whole time-out, so that a million processes
     * do not have to stop within one time-out. The next batch begins when a batch has stopped. If some processes of a
     * batch make no progress, a larger batch begins beside them, so that their time-outs do not add up.
     */
    void stopInBatches(List<ActorRef> processes, Duration timeout) {
        Deque<Batch> unfinished = new ArrayDeque<>();
        List<ActorRef> late = new ArrayList<>();
        int size = BATCH_SIZE;
        for (int from = 0; from < processes.size(); ) {
            int to = Math.min(processes.size(), from + size);
            Batch batch = signal(processes.subList(from, to), deadlineAfter(timeout));
            from = to;
            unfinished.add(batch);
            if (from < processes.size()) {
                awaitWhileProgressing(batch, Nanos.of(timeout) / 50);
                size = BATCH_SIZE + 2 * batch.alive.size();
            }
            while (!unfinished.isEmpty() && nanosLeft(unfinished.getFirst()) <= 0) {
                killLate(unfinished.removeFirst(), late);
            }
        }
        unfinished.forEach(batch -> killLate(batch, late));
        awaitKilled(late);
    }

    private Batch signal(Collection<ActorRef> processes, long deadline) {
        processes.forEach(process -> node.exit(process, ExitStatus.SHUTDOWN));
        return new Batch(new ArrayDeque<>(processes), deadline);
    }

    private long nanosLeft(Batch batch) {
        return batch.deadline - spi.time().nanoTime();
    }

    /** Returns when all processes of the batch have ended, or when none has ended for {@code patience}. */
    private void awaitWhileProgressing(Batch batch, long patience) {
        while (!batch.alive.isEmpty() && nanosLeft(batch) > 0) {
            if (supervision.awaitExit(batch.alive.getFirst(), Math.min(patience, nanosLeft(batch)))) {
                batch.alive.removeFirst();
            } else if (!batch.alive.removeIf(supervision::hasExited)) {
                break;
            }
        }
    }

    private void killLate(Batch batch, List<ActorRef> late) {
        int before = late.size();
        batch.alive.stream()
                .filter(process -> !supervision.awaitExit(process, nanosLeft(batch)))
                .forEach(late::add);
        late.subList(before, late.size()).forEach(node::kill);
    }

    private void awaitKilled(List<ActorRef> late) {
        if (!late.isEmpty()) {
            spi.logger("io.actorboot.Supervisor")
                    .warn(
                            "{} kills {} processes that did not stop in time, such as {}. If their work takes "
                                    + "longer, raise their stop time-out or the node's drain time-out",
                            owner,
                            late.size(),
                            late.getFirst());
        }
        late.forEach(process -> supervision.awaitExit(process, Nanos.FOREVER));
    }

    void kill(Collection<ActorRef> processes) {
        processes.forEach(node::kill);
        processes.forEach(process -> supervision.awaitExit(process, Nanos.FOREVER));
    }

    private record Batch(Deque<ActorRef> alive, long deadline) {}
}
