package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.DeliveryResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait for the next process under a name. That process gets the whole backlog, and serves it before its
 * own queues, so a restart costs the same however many messages are waiting.
 *
 * <p>The envelopes are linked to each other, as in a mailbox, so an envelope must be in no other queue when it is
 * added. Adding takes no memory. That matters when a process has crashed because its messages have filled the heap.
 *
 * <p>One thread at a time may change a backlog. Any thread may read its sizes.
 */
public final class Backlog {

    private final EnvelopeList[] lanes = new EnvelopeList[Lane.ALL.size()];

    private final AtomicIntegerArray sizes = new AtomicIntegerArray(Lane.ALL.size());

    public Backlog() {
        Arrays.setAll(lanes, any -> new EnvelopeList());
    }

    public void add(Lane lane, Envelope envelope) {
        lanes[lane.ordinal()].addLast(envelope);
        sizes.incrementAndGet(lane.ordinal());
    }

    /** Adds the envelope unless its lane holds as many as the capacity. A capacity of 0 means no limit. */
    public DeliveryResult offer(Lane lane, Envelope envelope, int capacity) {
        if (capacity > 0 && size(lane) >= capacity) {
            return DeliveryResult.FULL;
        }
        add(lane, envelope);
        return DeliveryResult.ACCEPTED;
    }

    public @Nullable Envelope poll(Lane lane) {
        if (lanes[lane.ordinal()].isEmpty()) {
            return null;
        }
        sizes.decrementAndGet(lane.ordinal());
        return lanes[lane.ordinal()].removeFirst();
    }

    @Nullable
    Envelope peek(Lane lane) {
        return lanes[lane.ordinal()].peekFirst();
    }

    /** Removes the envelopes of a lane that pass the test, and gives them to the sink in order. */
    public void extract(Lane lane, Predicate<Envelope> wanted, Consumer<Envelope> sink) {
        for (int left = size(lane); left > 0; left--) {
            Envelope envelope = requireNonNull(poll(lane));
            if (wanted.test(envelope)) {
                sink.accept(envelope);
            } else {
                add(lane, envelope);
            }
        }
    }

    /** Returns the envelopes in the order in which they would be served. */
    public List<Envelope> envelopes() {
        List<Envelope> all = new ArrayList<>();
        for (EnvelopeList lane : lanes) {
            for (Envelope envelope = lane.peekFirst(); envelope != null; envelope = envelope.next()) {
                all.add(envelope);
            }
        }
        return all;
    }

    public int size() {
        int size = 0;
        for (int lane = 0; lane < sizes.length(); lane++) {
            size += sizes.get(lane);
        }
        return size;
    }

    public int size(Lane lane) {
        return sizes.get(lane.ordinal());
    }

    public boolean isEmpty() {
        for (int lane = 0; lane < sizes.length(); lane++) {
            if (sizes.get(lane) > 0) {
                return false;
            }
        }
        return true;
    }

    public void drainTo(BiConsumer<Lane, Envelope> sink) {
        for (Lane lane : Lane.ALL) {
            for (Envelope envelope = poll(lane); envelope != null; envelope = poll(lane)) {
                sink.accept(lane, envelope);
            }
        }
    }
}
