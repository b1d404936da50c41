package io.actorboot.internal.cluster.reconcile;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Cancellable;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Obtains, renews and revokes the node's lease in the store.
 *
 * <p>The node relies on a lease for four fifths of its time to live, counted from just before the latest successful
 * renewal was sent. The node therefore stops relying on the lease before the store can expire it. When that time has
 * passed, the reconcilers first stop everything that runs under the lease. Then the lease is revoked, and only after
 * that is a new lease requested.
 */
public final class LeaseKeeper {

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final ClusterEventLoop loop;
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private volatile @Nullable HeldLease held;
    private volatile String lastFailure = "";
    private boolean wanted;
    private boolean closed;
    private boolean requestInFlight;
    private boolean hasWarned;

    LeaseKeeper(ClusterEventLoop loop) {
        this.loop = loop;
    }

    public void start() {
        wanted = true;
    }

    /** Revokes the lease for good. The future completes when the store has answered or the request has failed. */
    public CompletableFuture<?> close() {
        loop.execute(() -> {
            closed = true;
            if (held != null) {
                held.validity.expire();
            }
        });
        return released;
    }

    /** Returns the lease, or null if the node has no lease that it can rely on. Safe on any thread. */
    public @Nullable HeldLease current() {
        HeldLease present = held;
        return present != null && present.validity.getAsBoolean() ? present : null;
    }

    /**
     * Returns the latest failure as a suffix for a message, such as ": timed out", or an empty string. Safe on any
     * thread.
     */
    public String lastFailure() {
        return lastFailure;
    }

    void recordFailure(Throwable thrown) {
        lastFailure = causeOf(thrown);
    }

    public static String causeOf(Throwable thrown) {
        Throwable cause =
                thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
        return ": " + cause.getMessage();
    }

    void reconcile() {
        HeldLease present = held;
        if (requestInFlight || current() != null) {
            return;
        }
        if (present != null) {
            revokeWhenUnused(present);
        } else if (closed) {
            released.complete(true);
        } else if (wanted) {
            long askedAt = loop.time.nanoTime();
            request(loop.store.grant(), lease -> onGranted(requireNonNull(lease), askedAt));
        }
    }

    private void onGranted(Store.Lease lease, long askedAt) {
        HeldLease granted = new HeldLease(lease, askedAt);
        held = granted;
        hasWarned = false;
        if (closed) {
            granted.validity.expire();
        }
        granted.renewAfter(granted.timeToLiveNanos / 3);
        granted.wakeUpAtExpiry();
    }

    private void revokeWhenUnused(HeldLease expired) {
        if (!hasWarned && !closed) {
            hasWarned = true;
            loop.log.warn(
                    "{} has lost its lease at {}, so it stops its shards, leads nothing and registers again{}",
                    loop.node.name(),
                    loop.store,
                    lastFailure);
            loop.wakeUp(); // the lease may have expired after the reconcilers last ran
        } else if (closed || loop.allMatch(reconciler -> !reconciler.reliesOnLease())) {
            request(loop.store.revoke(expired.id), revoked -> held = null);
        }
    }

    private <T> void request(CompletableFuture<T> answer, Consumer<@Nullable T> then) {
        loop.whenAnswered(answer, (value, failure) -> {
            if (failure == null) {
                requestInFlight = false;
                then.accept(value);
            } else {
                recordFailure(failure);
                loop.schedule(RETRY_NANOS, () -> requestInFlight = false);
                if (closed) {
                    released.complete(false);
                }
            }
        });
        requestInFlight = true; // set last, so that the request is repeated if nothing waits for its answer
    }

    /**
     * A granted lease. It is renewed by a timer, on a thread that runs nothing else, so that neither actors nor other
     * timers can delay the renewal.
     */
    public final class HeldLease {

        final long id;
        public final long timeToLiveNanos;
        final LeaseValidity validity;
        private @Nullable Cancellable renewal;

        HeldLease(Store.Lease lease, long askedAt) {
            this.id = lease.id();
            this.timeToLiveNanos = lease.timeToLive().toNanos();
            this.validity = new LeaseValidity(loop.time::nanoTime, askedAt + trustedNanos());
        }

        public ClusterStatus.Lease describe() {
            return new ClusterStatus.Lease(
                    Duration.ofNanos(timeToLiveNanos), Duration.ofNanos(Math.max(0, validity.nanosLeft())));
        }

        private long trustedNanos() {
            return timeToLiveNanos / 5 * 4;
        }

        /** Replaces the timer of the next renewal. */
        private synchronized void renewAfter(long delay) {
            Cancellable earlier = renewal;
            renewal = loop.time.schedule(delay, this::renew);
            if (earlier != null) {
                earlier.cancel();
            }
        }

        private void renew() {
            if (!validity.getAsBoolean()) {
                return;
            }
            // The answer replaces this timer. If an error loses the request or its answer, the renewals still go on.
            renewAfter(timeToLiveNanos / 4);
            long askedAt = loop.time.nanoTime();
            var unused = loop.store.renew(id).whenComplete((exists, failure) -> {
                if (failure != null) {
                    recordFailure(failure);
                    renewAfter(RETRY_NANOS);
                } else if (exists) {
                    lastFailure = "";
                    validity.extend(askedAt + trustedNanos());
                    renewAfter(timeToLiveNanos / 3);
                } else {
                    lastFailure = ": it has expired or been revoked";
                    validity.expire();
                    loop.wakeUp();
                }
            });
        }

        private void wakeUpAtExpiry() {
            if (validity.getAsBoolean()) {
                loop.schedule(validity.nanosLeft(), this::wakeUpAtExpiry);
            }
        }
    }
}
