package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * The large packets of one link, and what their senders have sent after them. Each such sender has a queue of its own,
 * and the queues take turns. The outbox's lock guards all of it.
 */
final class Fragments {

    /** How many packets may be under way at once, which bounds what the receiver must hold. */
    static final int STREAMS = 4;

    private final Map<Long, Queued> byOrder = new HashMap<>();
    private final Deque<Queued> rota = new ArrayDeque<>();
    private final BitSet busyStreams = new BitSet();

    boolean isEmpty() {
        return rota.isEmpty();
    }

    boolean holds(long order) {
        return !rota.isEmpty() && byOrder.containsKey(order);
    }

    /**
     * Queues a packet.
     *
     * @param packet its type, header and body
     * @param after how many bytes of whole frames must go first
     */
    void add(long order, Bytes packet, long after) {
        byOrder.computeIfAbsent(order, key -> {
                    rota.add(new Queued(order));
                    return rota.getLast();
                })
                .packets
                .add(new Held(packet, after));
    }

    /** Writes the next sender's next fragments, if any may go. Returns how many bytes of packets that was. */
    int writeNext(Batch into, long framesTaken) {
        for (int turns = rota.size(); turns > 0; turns--) {
            Queued next = rota.removeFirst();
            int written = 0;
            for (int count = 1; count > 0 && written < Frames.PIECE; written += count) {
                count = writeFragment(next, into, framesTaken);
            }
            if (next.packets.isEmpty()) {
                byOrder.remove(next.order);
            } else {
                rota.addLast(next);
            }
            if (written > 0) {
                return written;
            }
        }
        return 0;
    }

    private int writeFragment(Queued queue, Batch into, long framesTaken) {
        Held held = queue.packets.peekFirst();
        if (held == null || held.after() > framesTaken) {
            return 0;
        }
        Bytes packet = held.packet();
        int count = Math.min(Frames.PIECE, packet.size() - queue.offset);
        if (queue.offset == 0) {
            queue.stream = busyStreams.nextClearBit(0);
            if (queue.stream == STREAMS) {
                return 0;
            }
            busyStreams.set(queue.stream);
        }
        Bytes out = into.bytes;
        int start = Frames.begin(out, Frames.FRAGMENT);
        out.u8(queue.stream).varint(queue.offset == 0 ? packet.size() : 0);
        if (queue.offset == 0 && packet.array()[0] == Frames.CALL) {
            into.markCall(out.size() + 1);
        }
        Frames.end(out.raw(packet.array(), queue.offset, count), start);
        queue.offset += count;
        if (queue.offset == packet.size()) {
            queue.offset = 0;
            queue.packets.removeFirst();
            busyStreams.clear(queue.stream);
        }
        return count;
    }

    private record Held(Bytes packet, long after) {}

    private static final class Queued {

        final long order;
        final Deque<Held> packets = new ArrayDeque<>();
        int offset;
        int stream;

        Queued(long order) {
            this.order = order;
        }
    }
}
