package io.actorboot.spi.io;

import io.actorboot.CallRejectedException;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.io.EndOfData;
import io.actorboot.io.MetaContext;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the messages from a connection's mailbox to the peer, and limits the bytes that wait to be written. Call it
 * only from the connection's handlers.
 */
public final class OutboundFlow {

    /** What each queued message adds to its bytes in the limit of the write buffer. */
    private static final int OVERHEAD = 64;

    /** The memory of a queued message's buffer and callbacks, which the account does not count by itself. */
    private static final int CALLBACK_BYTES = 96;

    private static final Object KEEP_ALIVE = new Object();

    private final MetaContext ctx;
    private final StreamOptions options;
    private final Framer.Source framing;
    private final IoMemory memory;
    private final IoAccount account;
    private final Sink sink;
    private final TimeSource time;
    private final AtomicLong pendingBytes = new AtomicLong();
    private final AtomicLong written = new AtomicLong();
    private @Nullable Cancellable timer;
    private long lastWrite;
    private boolean ended;

    /** Makes the flow. Call it from the start callback. */
    public OutboundFlow(MetaContext ctx, StreamOptions options, IoAccount account, Sink sink) {
        this.ctx = ctx;
        this.options = options;
        this.framing = Framer.Source.of(options.framing());
        this.memory = NodeSpi.of(MetaSpi.of(ctx).node()).ioMemory();
        this.account = account;
        this.sink = sink;
        this.time = NodeSpi.of(MetaSpi.of(ctx).node()).time();
        this.lastWrite = time.nanoTime();
        MetaSpi.of(ctx).markAsConnection();
        keepAliveIfDue();
    }

    /** Handles a one-way message of the connection. */
    public void onMessage(Object message) {
        if (message == KEEP_ALIVE) {
            keepAliveIfDue();
        } else if (message instanceof EndOfData && !ended) {
            close();
            sink.end();
        } else if (!write(message, null)) {
            ctx.unhandled();
        }
    }

    /** Handles a call. The reply is true when the operating system has accepted the bytes. */
    public CompletableFuture<Boolean> onCall(Object request) {
        if (ended) {
            throw new CallRejectedException("nothing more can be written to this connection");
        }
        CompletableFuture<Boolean> receipt = new CompletableFuture<>();
        if (!write(request, receipt)) {
            throw new CallRejectedException(
                    ended ? "the other end does not read" : "a connection takes a String or a byte[]");
        }
        return receipt;
    }

    private boolean write(Object message, @Nullable CompletableFuture<Boolean> receipt) {
        byte[] bytes = message instanceof String text
                ? text.getBytes(framing.charset())
                : message instanceof byte[] given ? given : null;
        if (bytes == null || ended) {
            return false;
        }
        // Only the bytes that are already queued count, so a single large message is allowed.
        if (pendingBytes.get() >= options.writeBuffer()) {
            ctx.log().warn("{} does not read, and is cut off", sink);
            close();
            ctx.stop(ExitStatus.failure("the other end does not read: over " + options.writeBuffer() + " bytes wait"));
            sink.abort();
            return false;
        }
        byte[] frame = framing.wrap(bytes);
        int size = frame.length;
        lastWrite = options.keepAlive() == null ? lastWrite : time.nanoTime();
        int offset = sink.tryWrite(frame);
        if (offset > 0 && offset == size) {
            written.addAndGet(size);
            answer(receipt, null);
            return true;
        }
        // Other connections may share the queued array, so it must not be an array that the sender can still change.
        byte[] queued =
                account.addUnsentMessage(message instanceof byte[] && size == bytes.length ? frame.clone() : frame);
        memory.finishCutOffs();
        if (queued == null || !account.addUnsent(CALLBACK_BYTES)) {
            close(); // the connection has been cut off
            return false;
        }
        pendingBytes.addAndGet(size + OVERHEAD);
        sink.write(queued, offset, message instanceof String, failure -> {
            account.removeUnsentMessage(queued);
            account.removeUnsent(CALLBACK_BYTES);
            pendingBytes.addAndGet(-size - OVERHEAD);
            written.addAndGet(failure == null ? size : 0);
            answer(receipt, failure);
        });
        return true;
    }

    private static void answer(@Nullable CompletableFuture<Boolean> receipt, @Nullable Throwable failure) {
        if (receipt != null && failure == null) {
            receipt.complete(true);
        } else if (receipt != null) {
            receipt.completeExceptionally(new CallRejectedException("it could not be written: " + failure));
        }
    }

    private void keepAliveIfDue() {
        StreamOptions.KeepAlive keepAlive = options.keepAlive();
        if (keepAlive == null || ended) {
            return;
        }
        long left = lastWrite + keepAlive.quietNanos() - time.nanoTime();
        if (left > 0 || write(keepAlive.bytes(), null)) {

            timer = time.schedule(
                    left > 0 ? left : keepAlive.quietNanos(),
                    () -> MetaSpi.of(ctx).sendToSelf(KEEP_ALIVE));
        }
    }

    /** Refuses further writes. Call it from the stop callback. */
    public void close() {
        ended = true;
        if (timer != null) {
            timer.cancel();
        }
    }

    /** Adds the byte counts to the entries of an inspection. */
    public Map<String, String> describe(Map<String, String> entries) {
        entries.put("bytesOut", written.toString());
        entries.put("waitingBytes", pendingBytes.toString());
        return entries;
    }

    /** The destination of the bytes. No method blocks, and {@code toString} names the peer. */
    public interface Sink {

        /** Writes as many of the bytes as it can without queuing any, and returns their number. */
        default int tryWrite(byte[] bytes) {
            return 0;
        }

        /**
         * Queues the bytes from the offset on. Later it calls {@code done} with the failure, or with null if the write
         * succeeded.
         */
        void write(byte[] bytes, int offset, boolean isText, Consumer<@Nullable Throwable> done);

        /** Closes the output after the queued bytes have been written. */
        void end();

        /** Drops what is queued. */
        void abort();
    }
}
