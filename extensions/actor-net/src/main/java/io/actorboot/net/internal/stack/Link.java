package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.wire.FrameBatch;
import io.actorboot.net.internal.wire.FrameChannel;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.net.internal.wire.OutboundQueue;
import io.actorboot.net.internal.wire.PacketDecoder;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.ReassemblyBudget;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One authenticated pipe of a connection. It passes incoming frames to a {@link PacketDecoder}, and writes the batches
 * of an {@link OutboundQueue}.
 *
 * <p>Reading and writing normally happen in the pipe's tasks. The exception is {@link #wake}, where a sender may write
 * on its own thread. The package-private methods may be called from any thread.
 */
final class Link implements FrameChannel.Receiver {

    private static final int MAX_REASON = 1_024;

    /** After this many batches, the writer yields so that the pipe can read. */
    private static final int MAX_BATCHES_PER_DRAIN = 16;

    final AtomicLong bytesIn = new AtomicLong();
    final AtomicLong bytesOut = new AtomicLong();

    private final NativeConnection connection;
    private final LinkPool pool;
    private final FrameChannel channel;
    private final ReassemblyBudget.Reader reassembly;
    private final PacketDecoder decoder;
    private final Runnable drain = this::drain;

    /** Null if the other node wants more links than this node does. Such a link carries no packets from this node. */
    private final @Nullable OutboundQueue queue;

    /** Held from taking a batch until it is passed to the pipe, so that batches stay in order. */
    private final Lock writeLock = new ReentrantLock();

    /** A batch that has been taken from the queue but not yet written. Guarded by {@code writeLock}. */
    private @Nullable FrameBatch pendingBatch;

    private volatile boolean started;
    private volatile boolean finished;

    // Used only in the pipe's tasks.
    private boolean goodbyeReceived;
    private @Nullable String goodbyeReason;

    // Used only by the heartbeat task.
    private long bytesAtLastHeartbeat;
    private long missedHeartbeats;

    Link(NativeConnection connection, LinkPool pool, FrameChannel channel, @Nullable OutboundQueue queue) {
        NativeStack stack = connection.stack;
        this.connection = connection;
        this.pool = pool;
        this.channel = channel;
        this.queue = queue;
        this.reassembly = stack.reassemblyBudget.open(channel.pipe);
        this.decoder = new PacketDecoder(
                stack.host.node(),
                stack.types,
                connection.peer,
                stack.host.spec().maxMessageSize(),
                reassembly);
    }

    long packetsIn() {
        return decoder.packetCount();
    }

    void start() {
        channel.pipe.execute(() -> {
            started = true;
            drain();
        });
    }

    /**
     * Called by a sender that has added to an idle queue. The peer is probably waiting for the first packet that is
     * sent after something was received, so the sender writes that packet directly. Later packets are probably followed
     * by more, so they are left for the pipe's task to write as a batch.
     */
    void wake() {
        if (!pool.claimDirectWrite() || !tryWriteDirectly()) {
            drainLater();
        }
    }

    private boolean tryWriteDirectly() {
        if (queue == null || !started || !writeLock.tryLock()) {
            return false;
        }
        try {
            if (pendingBatch != null || finished) {
                return false;
            }
            pendingBatch = queue.take(null);
            if (pendingBatch != null && channel.pipe.tryWrite(pendingBatch.bytes.array(), pendingBatch.bytes.size())) {
                bytesOut.addAndGet(pendingBatch.bytes.size());
                pendingBatch = queue.take(pendingBatch);
            }
            return pendingBatch == null;
        } finally {
            writeLock.unlock();
        }
    }

    private void drainLater() {
        channel.pipe.execute(drain);
    }

    private void drain() {
        writeLock.lock();
        try {
            if (started && !finished) {
                writeBatches();
            }
        } finally {
            writeLock.unlock();
        }
    }

    private void writeBatches() {
        Pipe pipe = channel.pipe;
        FrameBatch batch = null;
        for (int n = 0; n < MAX_BATCHES_PER_DRAIN && pipe.isWritable(); n++) {
            batch = pendingBatch != null || queue == null ? pendingBatch : queue.take(batch);
            pendingBatch = null;
            if (batch == null) {
                pipe.flush();
                finishIfClosing();
                return;
            }
            pipe.write(batch.bytes.array(), 0, batch.bytes.size());
            bytesOut.addAndGet(batch.bytes.size());
        }
        pipe.flush();
        if (pipe.isWritable()) {
            drainLater();
        }
    }

    private void finishIfClosing() {
        if (goodbyeReason != null) {
            finished = true;
            channel.send(Frames.GOODBYE, new ByteWriter(64).text(goodbyeReason));
        }
    }

    @Override
    public void onWritable() {
        drainLater();
    }

    /** Sends a heartbeat ahead of the queue. Returns the number of consecutive heartbeat periods without any input. */
    long heartbeat() {
        channel.pipe.execute(() -> {
            if (!finished && channel.pipe.isWritable()) {
                bytesOut.addAndGet(channel.send(Frames.HEARTBEAT, new ByteWriter(0)));
            }
        });
        long received = bytesIn.get();
        missedHeartbeats = received == bytesAtLastHeartbeat && !reassembly.isPaused() ? missedHeartbeats + 1 : 0;
        bytesAtLastHeartbeat = received;
        return missedHeartbeats;
    }

    /** Sends a goodbye once the queue is empty. The other side closes when it has read a goodbye on every link. */
    void sendGoodbye(String reason) {
        channel.pipe.execute(() -> {
            goodbyeReason = reason;
            drain();
        });
    }

    void close() {
        channel.pipe.execute(() -> channel.closed("it was closed"));
    }

    @Override
    public void onBytesRead(int bytes) {
        bytesIn.addAndGet(bytes);
        pool.allowDirectWrite();
    }

    @Override
    public void onFrame(int type, ByteReader content) {
        if (type >= Frames.TUNNEL_OPEN && type <= Frames.TUNNEL_CLOSE) {
            connection.tunnels.onFrame(type, content);
        } else if (type == Frames.GOODBYE && !goodbyeReceived) {
            String reason = SafeText.sanitize(content.text(MAX_REASON));
            decoder.deliver();
            goodbyeReceived = true;
            pool.onGoodbye(reason);
        } else if (type != Frames.HEARTBEAT) {
            decoder.decodeFrame(type, content);
        }
    }

    @Override
    public void onReadComplete() {
        decoder.deliver();
        // The older messages that a paused link waits for may come through its own tunnels, as their heartbeats do.
        if (!connection.tunnels.hasLocalLinks()) {
            reassembly.pauseIfNeeded();
        }
    }

    @Override
    public void onClosed(String reason) {
        finished = true;
        reassembly.close();
        connection.end(reason, goodbyeReceived);
    }
}
