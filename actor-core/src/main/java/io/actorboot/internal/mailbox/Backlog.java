package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.DeliveryResult;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait for the next process under a name. That process gets the whole backlog, and serves it before its
 * own queues, so a restart costs the same however many messages are waiting.
 *
 * <p>One thread at a time may change a backlog. Any thread may read its sizes.
 */
public final class Backlog {

    /** One queue for each lane. */
    private final List<Queue<Envelope>> queues =
            List.of(new ArrayDeque<>(0), new ArrayDeque<>(0), new ArrayDeque<>(0), new ArrayDeque<>(0));

    private final AtomicIntegerArray sizes = new AtomicIntegerArray(Lane.ALL.size());

    public void add(Lane lane, Envelope envelope) {
        queues.get(lane.ordinal()).add(envelope);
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
        Envelope envelope = queues.get(lane.ordinal()).poll();
        if (envelope != null) {
            sizes.decrementAndGet(lane.ordinal());
        }
        return envelope;
    }

    @Nullable
    Envelope peek(Lane lane) {
        return queues.get(lane.ordinal()).peek();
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
        return queues.stream().flatMap(Queue::stream).toList();
    }

    public int size() {
        return Lane.ALL.stream().mapToInt(this::size).sum();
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
