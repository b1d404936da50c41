package io.actorboot.spring.internal.web;

import io.actorboot.spi.io.IoAccount;
import io.actorboot.spring.web.WebSocketClose;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What waits to be written to one WebSocket or SSE client. The connection's lock guards it, except for
 * {@link #written}.
 *
 * <p>Frames are held here until the channel is open. A topic's replay arrives all at once, and may be larger than the
 * node's memory for clients. Its events are therefore held as they are, and are encoded only as fast as the client
 * reads. They do not count towards the limit of the client's write buffer.
 */
final class ClientOutput {

    /** No further event of a replay is encoded while this many of its bytes wait in the channel. */
    private static final int REPLAY_WINDOW = 64 << 10;

    /** The memory that a replayed event takes here. Its payload belongs to the topic. */
    private static final int REPLAYED_EVENT = 128;

    private final Route route;
    private final IoAccount account;
    private final AtomicLong waitingBytes = new AtomicLong();
    private final AtomicInteger waitingFrames = new AtomicInteger();
    private final AtomicLong replayBytes = new AtomicLong();
    private final AtomicInteger waitingPings = new AtomicInteger();
    private final AtomicLong writtenAheadOfPing = new AtomicLong();

    /** Each element is an {@link OutboundFrame} or a {@link TopicRelay.TopicEvent}. */
    private final Queue<Object> held = new ArrayDeque<>(0);

    private @Nullable ClientChannel channel;
    private @Nullable WebSocketClose close;

    ClientOutput(Route route, IoAccount account) {
        this.route = route;
        this.account = account;
    }

    /** Only frames whose writing has not begun count, so a single large message never exceeds the limit. */
    boolean isFull() {
        return waitingFrames.get() >= route.spec.writeBufferMessages()
                || waitingBytes.get() >= route.spec.writeBuffer();
    }

    /** Returns false if the client has been cut off. */
    boolean add(OutboundFrame frame) {
        OutboundFrame counted = count(frame);
        if (counted == null) {
            return false;
        }
        if (frame.kind() == OutboundFrame.Kind.PING) {
            waitingPings.incrementAndGet();
        }
        if (channel != null && held.isEmpty()) {
            channel.write(counted);
        } else {
            held.add(counted);
        }
        return true;
    }

    /** Returns false if the client has been cut off. The event is written by the next {@link #flush}. */
    boolean addReplayed(TopicRelay.TopicEvent event) {
        return account.addUnsent(REPLAYED_EVENT) && held.add(event);
    }

    private @Nullable OutboundFrame count(OutboundFrame frame) {
        byte[] bytes = account.addUnsentMessage(frame.bytes());
        if (bytes == null) {
            return null;
        }
        if (frame.counts()) {
            waitingFrames.incrementAndGet();
            waitingBytes.addAndGet(bytes.length);
        } else {
            replayBytes.addAndGet(bytes.length);
        }
        return bytes == frame.bytes() ? frame : new OutboundFrame(frame.kind(), bytes, frame.counts());
    }

    /** Returns true if a replay can continue, so that {@link #flush} must be called. Safe on any thread. */
    boolean written(OutboundFrame frame, Piece piece) {
        int length = frame.bytes().length;
        if (frame.kind() == OutboundFrame.Kind.PING) {
            waitingPings.decrementAndGet();
        } else if (waitingPings.get() > 0) {
            writtenAheadOfPing.addAndGet(piece.length());
        }
        if (frame.counts() && piece.isFirst()) {
            waitingFrames.decrementAndGet();
            waitingBytes.addAndGet(-length);
        }
        if (!piece.isLast()) {
            account.wrote(piece.length());
            return false;
        }
        account.removeUnsentMessage(frame.bytes());
        if (frame.counts()) {
            return false;
        }
        long left = replayBytes.addAndGet(-length);
        return left < REPLAY_WINDOW && left + length >= REPLAY_WINDOW;
    }

    /**
     * Returns whether the client has read its way towards a ping since the last call. It cannot answer a ping that is
     * still behind a long replay or a large message.
     */
    boolean hasReadTowardsPing() {
        return writtenAheadOfPing.getAndSet(0) >= Piece.SIZE;
    }

    void open(ClientChannel opened) {
        channel = opened;
    }

    /** Closes the channel after all that is held. It happens in a {@link #flush}. */
    void close(WebSocketClose how) {
        close = how;
    }

    /** Gives the channel as much as it may have. Throws if a replayed event cannot be encoded. */
    void flush() {
        if (channel == null) {
            return;
        }
        while (!held.isEmpty()) {
            if (held.peek() instanceof TopicRelay.TopicEvent && replayBytes.get() >= REPLAY_WINDOW) {
                return;
            }
            Object next = held.remove();
            OutboundFrame frame = next instanceof OutboundFrame ready ? ready : encodeReplayed(next);
            if (frame != null) {
                channel.write(frame);
            }
        }
        WebSocketClose how = close;
        if (how != null) {
            close = null;
            channel.close(how);
        }
    }

    private @Nullable OutboundFrame encodeReplayed(Object event) {
        OutboundFrame frame = count(route.encoder.encode(event).uncounted());
        account.removeUnsent(REPLAYED_EVENT);
        return frame;
    }

    void abort() {
        held.clear();
        close = null;
        if (channel != null) {
            channel.abort();
            channel = null; // it still refers to its frames, and the target may keep this connection for a while
        }
    }

    Map<String, String> describe() {
        return Map.of(
                "route", route.spec.type() + " " + route.spec.path(),
                "waitingMessages", waitingFrames.toString(),
                "waitingBytes", waitingBytes.toString());
    }
}
