package io.actorboot.durable.internal.relay;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.StoredMessage;
import io.actorboot.spring.internal.component.Rejections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to deliver a stored message. Whoever runs its handler then calls one of the methods that report the
 * result. Only the first report counts. Safe on any thread.
 */
public final class StoredDelivery implements StoredMessage {

    public final MessageRow row;
    final MessageSequence sequence;
    private final Relay relay;

    /** The token that the target's shard had when the row was read, or {@link Hosting#NOT_HERE} if it has no shards. */
    private final long fencingToken;

    private @Nullable Object message;

    // Guarded by the lock of the sequence's target.
    State state = State.WAITING;

    @Nullable
    StoredDelivery previous;

    Supplier<List<Change>> afterFailure = List::of;

    StoredDelivery(Relay relay, MessageSequence sequence, MessageRow row, long fencingToken) {
        this.relay = relay;
        this.sequence = sequence;
        this.row = row;
        this.fencingToken = fencingToken;
    }

    void send() {
        try {
            message = relay.receivers.decode(row);
            ActorRef named = relay.node.ref(row.target().name());
            String key = row.target().key();
            NodeSpi.of(relay.node).deliver(key == null ? named : named.forKey(key), this);
        } catch (MessageCodec.UnreadableException e) {
            String reason = String.valueOf(e.getMessage());
            sequence.fail(
                    this,
                    () -> e.mayBeNewer
                            ? relay.retries.afterUnknown(row, reason)
                            : relay.retries.park(row, row.attempts(), reason));
        } catch (RuntimeException | Error e) {
            crashed(e);
        }
    }

    @Override
    public Object payload() {
        return requireNonNull(message);
    }

    @Override
    public Map<String, String> context() {
        return relay.receivers.traceOf(row);
    }

    @Override
    public void deliver(ActorContext receiver, StoredMessage.Handler handler) throws Exception {
        if (!sequence.begin(this)) {
            return;
        }
        try {
            if (fencingToken != Hosting.NOT_HERE && receiver.fencingToken() != fencingToken) {
                // The shard has been on another node since the row was read.
                sequence.fail(this, List::of);
            } else {
                relay.receivers.handle(this, receiver, handler);
            }
        } catch (Exception | Error e) {
            crashed(e);
            throw e;
        }
    }

    /** A full mailbox that still holds earlier messages needs no pause: the row is read again when those are done. */
    @Override
    public void lost(String reason) {
        sequence.fail(this, sequence.isFirst(this) ? () -> relay.retries.afterRefusal(row, reason) : List::of);
    }

    /** Reports that the row has been removed, or that it no longer needs to be delivered. */
    public void done() {
        sequence.complete(this);
    }

    /** Reports that the handler has thrown. */
    public void crashed(Throwable crash) {
        if (Rejections.isRejection(crash.getClass(), List.of())) {
            rejected(crash.toString());
        } else if (relay.client.store.isOutage(crash) || crash instanceof MaybeStoredException) {
            lost(crash.toString());
        } else {
            sequence.fail(this, () -> relay.retries.afterCrash(row, crash));
        }
    }

    /** Reports that the message must be parked. */
    public void rejected(String reason) {
        sequence.fail(this, () -> relay.retries.park(row, row.attempts() + 1, reason));
    }

    /** Reports that the receiver has no handler for the message. */
    public void unhandled() {
        sequence.fail(this, () -> relay.retries.afterUnknown(row, "its target has no handler for it"));
    }

    /** Reports what became of the write that removes the row. */
    public void finish(Outcome outcome) {
        switch (outcome.kind()) {
            case COMMITTED -> done();
            case REFUSED -> sequence.fail(this, () -> relay.retries.afterCrash(row, outcome.toException("Its step")));
            default -> lost("its step was not committed");
        }
    }

    enum State {
        WAITING,
        SENT,
        RUNNING,
        /** It has failed, and is still in its sequence. */
        FAILED,
        GONE
    }
}
