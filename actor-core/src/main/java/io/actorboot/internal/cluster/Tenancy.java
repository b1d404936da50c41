package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.cluster.Store;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The node's lease. The node trusts it for four fifths of its time, counted from before the latest renewal was sent.
 * When that has passed, what ran under it is stopped, then it is revoked, and only then is there a new one.
 */
final class Tenancy {

    private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(200);

    private final Agent agent;
    private final CompletableFuture<Boolean> gone = new CompletableFuture<>();
    private volatile @Nullable Held held;
    private volatile String lastFailure = "";
    private boolean wanted;
    private boolean closed;
    private boolean busy;
    private boolean hasWarned;

    Tenancy(Agent agent) {
        this.agent = agent;
    }

    void begin() {
        wanted = true;
    }

    /** Revokes the lease, once nothing acts on it. */
    CompletableFuture<?> close() {
        agent.execute(() -> {
            closed = true;
            if (held != null) {
                held.tenure.end();
            }
        });
        return gone;
    }

    /** The lease, while it can be trusted. Safe on any thread. */
    @Nullable
    Held current() {
        Held present = held;
        return present != null && present.tenure.getAsBoolean() ? present : null;
    }

    /** Empty, or a sentence's end that says what the latest request has met. Safe on any thread. */
    String lastFailure() {
        return lastFailure;
    }

    void failed(Throwable thrown) {
        lastFailure = causeOf(thrown);
    }

    static String causeOf(Throwable thrown) {
        Throwable cause =
                thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
        return ": " + cause.getMessage();
    }

    void review() {
        Held present = held;
        if (busy || current() != null) {
            return;
        }
        if (present != null) {
            letGo(present);
        } else if (closed) {
            gone.complete(true);
        } else if (wanted) {
            long askedAt = agent.time.nanoTime();
            request(agent.store.grant(), lease -> take(lease, askedAt));
        }
    }

    private void take(Store.Lease lease, long askedAt) {
        Held granted = new Held(lease, askedAt);
        held = granted;
        hasWarned = false;
        if (closed) {
            granted.tenure.end();
        }
        granted.renewAfter(granted.nanos / 3);
        granted.watchForTheEnd();
    }

    private void letGo(Held lapsed) {
        if (!hasWarned && !closed) {
            hasWarned = true;
            agent.log.warn(
                    "{} has lost its lease at {}, so it stops its shards, leads nothing and registers again{}",
                    agent.node.name(),
                    agent.store,
                    lastFailure);
            agent.nudge(); // it may have run out since the parties looked
        } else if (closed || agent.all(party -> !party.isActing())) {
            request(agent.store.revoke(lapsed.id), revoked -> held = null);
        }
    }

    private <T> void request(CompletableFuture<T> answer, Consumer<T> then) {
        busy = true;
        var unused = answer.whenComplete((value, failure) -> agent.execute(() -> {
            if (failure == null) {
                busy = false;
                then.accept(value);
            } else {
                failed(failure);
                agent.after(RETRY, () -> busy = false);
                if (closed) {
                    gone.complete(false);
                }
            }
        }));
    }

    /** One lease. It is renewed from the timer's thread, so that busy actors cannot make it late. */
    final class Held {

        final long id;
        final long nanos;
        final Tenure tenure;

        Held(Store.Lease lease, long askedAt) {
            this.id = lease.id();
            this.nanos = lease.timeToLive().toNanos();
            this.tenure = new Tenure(agent.time::nanoTime, askedAt + trusted());
        }

        private long trusted() {
            return nanos / 5 * 4;
        }

        private void renewAfter(long delay) {
            agent.time.schedule(delay, this::renew);
        }

        private void renew() {
            if (!tenure.getAsBoolean()) {
                return;
            }
            long askedAt = agent.time.nanoTime();
            var unused = agent.store.renew(id).whenComplete((exists, failure) -> {
                if (failure != null) {
                    failed(failure);
                    renewAfter(RETRY);
                } else if (exists) {
                    lastFailure = "";
                    tenure.extend(askedAt + trusted());
                    renewAfter(nanos / 3);
                } else {
                    lastFailure = ": it has expired or been revoked";
                    tenure.end();
                    agent.nudge();
                }
            });
        }

        private void watchForTheEnd() {
            if (tenure.getAsBoolean()) {
                agent.after(tenure.nanosLeft(), this::watchForTheEnd);
            }
        }
    }
}
