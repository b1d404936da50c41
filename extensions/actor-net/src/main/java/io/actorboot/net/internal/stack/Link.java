package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.wire.Batch;
import io.actorboot.net.internal.wire.Frames;
import io.actorboot.net.internal.wire.Inbox;
import io.actorboot.net.internal.wire.Outbox;
import io.actorboot.net.internal.wire.Wire;
import io.actorboot.net.spi.Pipe;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One proven pipe of a connection. It reads and writes in that pipe's tasks; its package's methods are for any thread.
 */
final class Link implements Wire.Receiver {

    private static final int MAX_REASON = 1_024;

    /** After this many batches, reading gets a turn. */
    private static final int BATCHES_AT_ONCE = 16;

    final AtomicLong bytesIn = new AtomicLong();
    final AtomicLong bytesOut = new AtomicLong();

    private final NativeConnection connection;
    private final LinkPool pool;
    private final Wire wire;
    private final Inbox inbox;
    private final Runnable drain = this::drain;

    /** Null if the other node wants more links than this one has use for. */
    private final @Nullable Outbox outbox;

    /** Held from taking a batch until the pipe has it, so that batches keep their order. */
    private final Lock writing = new ReentrantLock();

    /** Taken, and not yet written. Guarded by that lock. */
    private @Nullable Batch held;

    private volatile boolean started;
    private volatile boolean finished;

    // The pipe's.
    private boolean heardGoodbye;
    private @Nullable String goodbye;

    // The heartbeat's.
    private long bytesAtLastBeat;
    private long silentBeats;

    Link(NativeConnection connection, LinkPool pool, Wire wire, @Nullable Outbox outbox) {
        NativeStack stack = connection.stack;
        this.connection = connection;
        this.pool = pool;
        this.wire = wire;
        this.outbox = outbox;
        this.inbox = new Inbox(
                stack.host.node(),
                stack.types,
                connection.peer,
                stack.host.spec().maxMessageSize());
    }

    long packetsIn() {
        return inbox.packets();
    }

    void start() {
        wire.pipe.execute(() -> {
            started = true;
            drain();
        });
    }

    /**
     * For a sender that has found the outbox idle. The first packet after one has come is likely to be waited for, so
     * its sender writes it. Those that follow are likely to have more behind them, and are left to gather in a batch.
     */
    void wake() {
        if (!pool.takeTurn() || !writeHere()) {
            drainLater();
        }
    }

    private boolean writeHere() {
        if (outbox == null || !started || !writing.tryLock()) {
            return false;
        }
        try {
            if (held != null || finished) {
                return false;
            }
            held = outbox.take(null);
            if (held != null && wire.pipe.tryWrite(held.bytes.array(), held.bytes.size())) {
                bytesOut.addAndGet(held.bytes.size());
                held = outbox.take(held);
            }
            return held == null;
        } finally {
            writing.unlock();
        }
    }

    private void drainLater() {
        wire.pipe.execute(drain);
    }

    private void drain() {
        writing.lock();
        try {
            if (started && !finished) {
                writeBatches();
            }
        } finally {
            writing.unlock();
        }
    }

    private void writeBatches() {
        Pipe pipe = wire.pipe;
        Batch batch = null;
        for (int n = 0; n < BATCHES_AT_ONCE && pipe.isWritable(); n++) {
            batch = held != null || outbox == null ? held : outbox.take(batch);
            held = null;
            if (batch == null) {
                pipe.flush();
                finishIfAsked();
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

    private void finishIfAsked() {
        if (goodbye != null) {
            finished = true;
            wire.send(Frames.GOODBYE, new Bytes(64).text(goodbye));
        }
    }

    @Override
    public void writable() {
        drainLater();
    }

    /** Sends a heartbeat ahead of the queue, and returns for how many beats nothing has come. */
    long beat() {
        wire.pipe.execute(() -> {
            if (!finished && wire.pipe.isWritable()) {
                bytesOut.addAndGet(wire.send(Frames.HEARTBEAT, new Bytes(0)));
            }
        });
        long now = bytesIn.get();
        silentBeats = now == bytesAtLastBeat ? silentBeats + 1 : 0;
        bytesAtLastBeat = now;
        return silentBeats;
    }

    /** The other side closes when it has read that on every link. */
    void sayGoodbye(String reason) {
        wire.pipe.execute(() -> {
            goodbye = reason;
            drain();
        });
    }

    void close() {
        wire.pipe.execute(() -> wire.closed("it was closed"));
    }

    @Override
    public void heard(int bytes) {
        bytesIn.addAndGet(bytes);
        pool.giveTurn();
    }

    @Override
    public void frame(int type, Cursor content) {
        if (type >= Frames.TUNNEL_OPEN && type <= Frames.TUNNEL_CLOSE) {
            connection.tunnels.frame(type, content);
        } else if (type == Frames.GOODBYE && !heardGoodbye) {
            String reason = Texts.safe(content.text(MAX_REASON));
            inbox.deliver();
            heardGoodbye = true;
            pool.heardGoodbye(reason);
        } else if (type != Frames.HEARTBEAT) {
            inbox.frame(type, content);
        }
    }

    @Override
    public void caughtUp() {
        inbox.deliver();
    }

    @Override
    public void closed(String reason) {
        finished = true;
        connection.end(reason, heardGoodbye);
    }
}
