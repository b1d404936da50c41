package io.actorboot.internal.cluster.placement;

import io.actorboot.Cancellable;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The shards whose messages this node holds until the previous owner has passed its backlog on. The previous owner's
 * side of this is {@link BacklogTransfers}.
 *
 * <p>A wait also ends when the previous owner disconnects, or ten seconds after the shard has got its next owner.
 */
final class BacklogWaits {
    private static final long TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final ClusterEventLoop loop;
    private final HandoffBarrier barrier;
    private final String name;
    private final IntConsumer whenEnded;
    private final Map<Integer, Wait> byShard = new HashMap<>();
    private boolean hasWarned;

    /** {@code whenEnded} gets the number of each shard that no longer waits. */
    BacklogWaits(ClusterEventLoop loop, HandoffBarrier barrier, String name, IntConsumer whenEnded) {
        this.loop = loop;
        this.barrier = barrier;
        this.name = name;
        this.whenEnded = whenEnded;
    }

    boolean isWaiting(int shard) {
        return byShard.containsKey(shard);
    }

    /** Begins to wait for the node that is giving up its claim with this token. */
    void begin(int shard, String previousOwner, long token) {
        end(shard);
        byShard.put(shard, new Wait(previousOwner, token));
    }

    /** Records that a node has passed on the backlogs of these shards. */
    void passedOn(String node, Set<Integer> shards) {
        for (int shard : new TreeSet<>(shards)) {
            Wait wait = byShard.get(shard);
            if (wait != null && wait.previousOwner.equals(node)) {
                end(shard);
            }
        }
    }

    /** Ends the shard's wait if the previous owner is gone, and begins its time-out when there is a new claim. */
    void reconcile(int shard, Ownership ownership) {
        Wait wait = byShard.get(shard);
        if (wait == null) {
            return;
        }
        Claim claim = ownership.claimOn(shard);
        if (!barrier.isConnected(wait.previousOwner)) {
            end(shard);
        } else if (wait.timer == null && claim != null && claim.token() != wait.token) {
            wait.timer = loop.schedule(TIMEOUT_NANOS, () -> timeOut(shard, wait));
        }
    }

    private void timeOut(int shard, Wait wait) {
        if (!wait.equals(byShard.get(shard))) {
            return;
        }
        // Many shards move together, so one warning stands for all of them.
        if (!hasWarned) {
            hasWarned = true;
            loop.schedule(TIMEOUT_NANOS, () -> hasWarned = false);
            loop.log.warn(
                    "{} has not passed the queued messages of '{}' to their next owner within 10 s. {} stops waiting,"
                            + " so its messages may overtake them",
                    wait.previousOwner,
                    name,
                    loop.node.name());
        }
        end(shard);
    }

    /** Does nothing if the shard does not wait. */
    void end(int shard) {
        Wait wait = byShard.remove(shard);
        if (wait != null) {
            if (wait.timer != null) {
                wait.timer.cancel();
            }
            whenEnded.accept(shard);
        }
    }

    private static final class Wait {
        final String previousOwner;
        final long token;

        @Nullable
        Cancellable timer;

        Wait(String previousOwner, long token) {
            this.previousOwner = previousOwner;
            this.token = token;
        }
    }
}
