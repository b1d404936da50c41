package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.io.IoAccount;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The messages that wait to be written to one socket. This class is thread-safe.
 *
 * <p>Netty gets one small batch at a time, and a large buffer in slices. Netty copies what it is given into direct
 * memory, which only its event loop can free, and which counts in the socket's account too. The messages in this queue
 * are arrays that many sockets may share, and any thread can drop them at once.
 *
 * <p>The messages wait either for the peer, which has not taken the last batch, or for the event loop. The second delay
 * is the node's own, so the queue reports it, and senders slow down.
 */
final class WriteQueue {

    private static final int BATCH_MESSAGES = 16;
    private static final int BATCH_BYTES = 64 << 10;

    private final SocketHandler socket;

    // Guarded by this.
    /** Null while nothing waits and no batch is being written. */
    private @Nullable Deque<Entry> entries;

    private boolean refuses;
    private boolean waitsForPeer;
    private long queuedBytes;

    WriteQueue(SocketHandler socket) {
        this.socket = socket;
    }

    /** Queues a message. {@code done} gets the failure, or null once the operating system has the bytes. */
    void add(Object message, int size, Consumer<@Nullable Throwable> done) {
        if (!offer(new Entry(message, size, done))) {
            done.accept(new ClosedChannelException());
        }
    }

    /** Runs a task on the event loop, when the messages that are queued now have been given to Netty or dropped. */
    void afterQueued(Runnable task) {
        offer(new Entry(null, 0, failure -> task.run()));
    }

    private boolean offer(Entry entry) {
        boolean wasIdle;
        synchronized (this) {
            if (refuses && entry.message() != null) {
                return false;
            }
            wasIdle = entries == null;
            entries = entries == null ? new ArrayDeque<>(1) : entries;
            entries.add(entry);
            changeQueuedBytes(entry.size());
        }
        if (wasIdle) {
            writeLater();
        }
        return true;
    }

    private void writeLater() {
        if (!socket.execute(this::writeBatch)) {
            dropMessages();
        }
    }

    private void writeBatch() {
        IoAccount account = socket.meter().account;
        ChannelFuture last = null;
        for (long count = 0, bytes = 0; count < BATCH_MESSAGES && bytes < BATCH_BYTES; count++) {
            Entry entry = poll();
            if (entry == null) {
                break;
            }
            int size = entry.size();
            bytes += size;
            Consumer<@Nullable Throwable> done = entry.done();
            if (entry.message() == null) {
                socket.channel().flush(); // TLS encrypts only when it is flushed, and a task may close it
                done.accept(null);
            } else if (!account.addUnsent(size)) {
                done.accept(new ClosedChannelException());
            } else {
                last = socket.channel().write(entry.message()).addListener(written -> {
                    account.removeUnsent(size);
                    socket.checkWriteResult(written.cause());
                    done.accept(written.cause());
                });
            }
        }
        if (last == null) {
            finishBatch();
        } else {
            var unused = last.addListener(written -> finishBatch());
            socket.channel().flush();
            setWaitsForPeer(!last.isDone());
        }
    }

    private synchronized void setWaitsForPeer(boolean waits) {
        if (waits != waitsForPeer) {
            waitsForPeer = waits;
            socket.meter().memory.changeWriterBacklog(waits ? -queuedBytes : queuedBytes);
        }
    }

    private synchronized void changeQueuedBytes(long bytes) {
        queuedBytes += bytes;
        if (bytes != 0 && !waitsForPeer) {
            socket.meter().memory.changeWriterBacklog(bytes);
        }
    }

    private synchronized @Nullable Entry poll() {
        Entry next = entries == null ? null : entries.pollFirst();
        if (next != null && next.message() instanceof ByteBuf large && next.size() > BATCH_BYTES) {
            requireNonNull(entries).addFirst(new Entry(large, next.size() - BATCH_BYTES, next.done()));
            next = new Entry(large.readRetainedSlice(BATCH_BYTES), BATCH_BYTES, failure -> {});
        }
        changeQueuedBytes(next == null ? 0 : -next.size());
        return next;
    }

    private void finishBatch() {
        synchronized (this) {
            setWaitsForPeer(false);
            if (entries == null || entries.isEmpty()) {
                entries = null;
                return;
            }
        }
        writeLater();
    }

    /** Fails the messages that wait, and all later messages. The tasks still run. */
    void dropMessages() {
        Deque<Entry> all;
        synchronized (this) {
            refuses = true;
            all = entries;
            if (all == null) {
                return;
            }
            entries = new ArrayDeque<>(
                    all.stream().filter(entry -> entry.message() == null).toList());
            changeQueuedBytes(-queuedBytes);
        }
        ClosedChannelException failure = new ClosedChannelException();
        all.stream()
                .filter(entry -> entry.message() != null)
                .forEach(entry -> entry.done().accept(failure));
    }

    /** A message, or a task if {@code message} is null. */
    private record Entry(@Nullable Object message, int size, Consumer<@Nullable Throwable> done) {}
}
