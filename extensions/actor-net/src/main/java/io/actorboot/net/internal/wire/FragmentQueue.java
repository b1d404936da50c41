package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteWriter;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Holds the large packets of one link and splits them into fragments, so that a large packet does not block other
 * senders.
 *
 * <p>Each sender of a large packet has its own queue, which is identified by the {@code order} key. Its later packets
 * join that queue, even if they are small, so that they stay in order. The queues are served round-robin. A
 * <em>barrier</em> waits for the earlier packets of all senders. The lock of the {@link OutboundQueue} guards all
 * state.
 */
final class FragmentQueue {

    /** The number of packets that may be partly sent at the same time. This limits what the receiver must buffer. */
    static final int MAX_STREAMS = 4;

    /** The memory of a queued packet, in addition to its bytes. */
    private static final int PACKET_OVERHEAD = 48;

    private final Map<Long, SenderQueue> byOrder = new HashMap<>();
    private final Deque<SenderQueue> roundRobin = new ArrayDeque<>();
    private final BitSet busyStreams = new BitSet();

    private long overheadBytes;
    private long packetsAdded;

    /** Returns the memory that is held besides the unsent bytes. A packet's bytes stay until all of them are sent. */
    long overheadBytes() {
        return overheadBytes;
    }

    void clear() {
        byOrder.clear();
        roundRobin.clear();
    }

    boolean isEmpty() {
        return roundRobin.isEmpty();
    }

    boolean hasQueued(long order) {
        return !roundRobin.isEmpty() && byOrder.containsKey(order);
    }

    /**
     * Queues a packet.
     *
     * @param packet the type, header and body of the packet
     * @param afterFrameBytes how many bytes of unfragmented frames must have been taken before this packet is sent
     */
    void add(long order, ByteWriter packet, long afterFrameBytes, boolean isBarrier) {
        overheadBytes += PACKET_OVERHEAD;
        byOrder.computeIfAbsent(order, key -> {
                    roundRobin.add(new SenderQueue(order));
                    return roundRobin.getLast();
                })
                .packets
                .add(new PendingPacket(packet.trim().array(), afterFrameBytes, packetsAdded++, isBarrier));
    }

    /** Writes fragments of the next sender that is able to send. Returns the number of packet bytes written. */
    int writeNext(FrameBatch into, long frameBytesTaken) {
        for (int turns = roundRobin.size(); turns > 0; turns--) {
            SenderQueue next = roundRobin.removeFirst();
            int written = 0;
            for (int count = 1; count > 0 && written < Frames.FRAGMENT_SIZE; written += count) {
                count = writeFragment(next, into, frameBytesTaken);
            }
            if (next.packets.isEmpty()) {
                byOrder.remove(next.order);
            } else {
                roundRobin.addLast(next);
            }
            if (written > 0) {
                return written;
            }
        }
        return 0;
    }

    private int writeFragment(SenderQueue queue, FrameBatch into, long frameBytesTaken) {
        PendingPacket pending = queue.packets.peekFirst();
        if (pending == null || pending.afterFrameBytes() > frameBytesTaken || waitsForOthers(pending)) {
            return 0;
        }
        byte[] packet = pending.packet();
        int count = Math.min(Frames.FRAGMENT_SIZE, packet.length - queue.offset);
        if (queue.offset == 0) {
            queue.stream = busyStreams.nextClearBit(0);
            if (queue.stream == MAX_STREAMS) {
                return 0;
            }
            busyStreams.set(queue.stream);
        }
        ByteWriter out = into.bytes;
        int start = Frames.begin(out, Frames.FRAGMENT);
        out.u8(queue.stream).varint(queue.offset == 0 ? packet.length : 0);
        if (queue.offset == 0 && packet[0] == Frames.CALL) {
            into.markCall(out.size() + 1);
        }
        Frames.end(out.raw(packet, queue.offset, count), start);
        queue.offset += count;
        overheadBytes += count;
        if (queue.offset == packet.length) {
            queue.offset = 0;
            overheadBytes -= packet.length + PACKET_OVERHEAD;
            queue.packets.removeFirst();
            busyStreams.clear(queue.stream);
        }
        return count;
    }

    private boolean waitsForOthers(PendingPacket pending) {
        return pending.isBarrier()
                && roundRobin.stream()
                        .anyMatch(other -> other.packets.getFirst().number() < pending.number());
    }

    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    private record PendingPacket(byte[] packet, long afterFrameBytes, long number, boolean isBarrier) {}

    private static final class SenderQueue {

        final long order;
        final Deque<PendingPacket> packets = new ArrayDeque<>();
        int offset;
        int stream;

        SenderQueue(long order) {
            this.order = order;
        }
    }
}
