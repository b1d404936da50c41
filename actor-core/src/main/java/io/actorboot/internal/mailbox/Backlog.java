package io.actorboot.internal.mailbox;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Mail that waits for the next process under a name. That process is given the backlog whole and serves it before its
 * own queues, so a restart costs the same however much mail is waiting.
 *
 * <p>One thread at a time changes it; any may read its sizes.
 */
public final class Backlog {

    private final List<Queue<Envelope>> queues =
            Lane.ALL.stream().<Queue<Envelope>>map(lane -> new ArrayDeque<>(0)).toList();
    private final AtomicIntegerArray sizes = new AtomicIntegerArray(Lane.ALL.size());

    public void add(Lane lane, Envelope envelope) {
        queues.get(lane.ordinal()).add(envelope);
        sizes.incrementAndGet(lane.ordinal());
    }

    public @Nullable Envelope poll(Lane lane) {
        Envelope envelope = queues.get(lane.ordinal()).poll();
        if (envelope != null) {
            sizes.decrementAndGet(lane.ordinal());
        }
        return envelope;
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

    public void drainTo(Consumer<Envelope> sink) {
        for (Lane lane : Lane.ALL) {
            for (Envelope envelope = poll(lane); envelope != null; envelope = poll(lane)) {
                sink.accept(envelope);
            }
        }
    }
}
