package io.actorboot.durable.internal.step;

import io.actorboot.durable.internal.json.StateCodec;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import io.actorboot.durable.internal.store.Marks;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.RowLock;
import io.actorboot.durable.internal.store.StateRow;
import io.actorboot.durable.internal.store.StateWrite;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.TimeSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;

/**
 * Loads a process's state, and claims its row.
 *
 * <p>The row is read first, so that a row which cannot be read is left as it is. The claim then writes a new owner
 * mark, but only if the row has not changed since. From then on no earlier process can write.
 *
 * <p>A little before the start time-out, the loader checks whether the database still answers anyone. If it does not,
 * the load fails as in any outage. If it does, the row may be locked or the queue long, and the start time-out applies.
 */
final class StateLoader {

    private final DurableComponent component;
    private final ActorId actor;
    private final StoreClient client;
    private final TimeSource time;
    private final long began;
    private final long timeoutNanos;

    StateLoader(DurableComponent component, ActorId actor, ProcessSpi process) {
        this.component = component;
        this.actor = actor;
        this.client = component.services.client();
        this.time = process.nodeSpi().time();
        this.began = time.nanoTime();
        this.timeoutNanos = TimeUnit.NANOSECONDS.convert(process.startTimeout()) / 10 * 9;
    }

    /** Gives the bean its stored fields. Returns null if the actor has no row. */
    @Nullable
    Claimed load(Object bean) {
        CompletableFuture<Boolean> abandoned = component.abandonedWrites.get(actor);
        if (abandoned != null) {
            await(abandoned);
        }
        long mark = Marks.next();
        for (boolean isContended = false; ; isContended = true) {
            StateRow row = await(client.state(actor));
            if (row == null) {
                return null;
            }
            StateCodec.Loaded loaded = read(bean, row);
            RowLock stored = row.lock();
            RowLock claimed = stored.owner() == mark ? stored : new RowLock(stored.id(), mark, stored.revision() + 1);
            // A busy owner would always write between the read and the claim. So the row is then claimed first, and
            // read again.
            RowLock expected = isContended ? new RowLock(stored.id(), stored.owner(), RowLock.ANY_REVISION) : stored;
            if (claimed == stored || (claim(expected, claimed) && !isContended)) {
                loaded.assign().run();
                return new Claimed(claimed, row, loaded.unknownFields());
            }
        }
    }

    private <T extends @Nullable Object> T await(CompletableFuture<T> answer) {
        try {
            if (!isDoneInTime(answer) && client.nanosSinceAnswer() > timeoutNanos / 2) {
                throw new DatabaseUnavailableException(
                        "The database is not available. It has stopped answering.", null);
            }
            return StoreClient.await(answer);
        } catch (DataAccessException e) {
            throw new StoreClient.ReadFailure(e);
        }
    }

    /** A failure and an interrupt count as done, because the wait that follows reports them. */
    private boolean isDoneInTime(CompletableFuture<?> answer) {
        try {
            answer.get(timeoutNanos - (time.nanoTime() - began), TimeUnit.NANOSECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    private StateCodec.Loaded read(Object bean, StateRow row) {
        try {
            return component.codec.read(bean, row.version(), row.json());
        } catch (IllegalArgumentException e) {
            throw new IllegalStateException(
                    "The stored state of " + actor + " cannot be read: " + e.getMessage()
                            + ". Its row has not been changed.",
                    e);
        }
    }

    private boolean claim(RowLock expected, RowLock next) {
        Outcome outcome =
                await(client.submit(new Write(new StateWrite(actor, expected, next, 0, null, true), List.of())));
        return switch (outcome.kind()) {
            case COMMITTED -> true;
            case CONFLICT -> false;
            default ->
                throw new Outcome(
                                outcome.kind() == Outcome.Kind.UNKNOWN ? Outcome.Kind.UNAVAILABLE : outcome.kind(),
                                outcome.cause())
                        .toException("The owner mark of " + actor);
        };
    }

    /**
     * A row that this process owns.
     *
     * @param lock its lock
     * @param stored the row as it was read
     * @param unknownFields its fields that the class lacks
     */
    record Claimed(RowLock lock, StateRow stored, String unknownFields) {}
}
