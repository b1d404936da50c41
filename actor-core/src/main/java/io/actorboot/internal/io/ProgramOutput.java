package io.actorboot.internal.io;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaContext;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.ReadQuota;
import io.actorboot.spi.io.StreamOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Reads a program's standard output or standard error on a thread of its own, no faster than the target handles the
 * messages.
 */
final class ProgramOutput implements Runnable {

    static final int CHUNK = 32 << 10;

    private static final int QUIET_ROUNDS = 10;

    private final InputStream pipe;
    private final Framer.Source framing;

    private final ReadGate gate;
    private final Consumer<Object> frames;
    private final MetaContext ctx;
    private final CountDownLatch ended = new CountDownLatch(1);
    private final AtomicLong bytesRead = new AtomicLong();
    private final AtomicBoolean isReading = new AtomicBoolean();
    private volatile String endOfStreamProblem = "";
    private volatile Framer framer;

    /** What the framer held when that was last reported. */
    private long held;

    ProgramOutput(InputStream pipe, Framing framing, ReadGate gate, Consumer<Object> frames, MetaContext ctx) {
        this.pipe = pipe;
        this.framing = Framer.Source.of(framing);
        this.framer = this.framing.newFramer();

        this.gate = gate;
        this.frames = frames;
        this.ctx = ctx;
    }

    /** Returns what was wrong with the end of the stream as a suffix for the exit reason, or an empty string. */
    String endOfStreamProblem() {
        return endOfStreamProblem;
    }

    long bytesRead() {
        return bytesRead.get();
    }

    @Override
    public void run() {
        byte[] chunk = new byte[CHUNK];
        try (pipe) {
            int count = 0;
            while (count >= 0) {
                isReading.set(true);
                count = pipe.read(chunk);
                if (!isReading.getAndSet(false)) {
                    return; // awaitEnd has stopped waiting for this read
                }
                onRead(chunk, count);
            }
        } catch (IOException | InterruptedException | ActorException e) {
            if (gate.isOpen()) {
                ctx.log().warn("The output of a program cannot be read, so it is stopped: {}", e.getMessage());
                ctx.stop(ExitStatus.failure(e));
            }
        } finally {
            ended.countDown();
        }
    }

    /**
     * After the connection has ended, the bytes are still read and then dropped, so that a stopping program does not
     * block on a write.
     */
    private void onRead(byte[] chunk, int count) throws InterruptedException {
        if (!gate.isOpen()) {
            return;
        }
        if (count >= 0) {
            bytesRead.addAndGet(count);
            int offset = 0;
            while (offset < count && gate.isOpen()) {
                int permitted = gate.awaitQuota(count - offset);
                framer.feed(ByteBuffer.wrap(chunk, offset, permitted));
                offset += permitted;
                reportHeld(permitted);
                passFrames();
            }
            return;
        }
        try {
            framer.finish();
            passFrames();
        } catch (ActorException e) {
            endOfStreamProblem = ", and " + e.getMessage(); // the exit code and standard error will say why
        }
    }

    private void passFrames() throws InterruptedException {
        while (gate.await()) {
            Object frame = framer.next();
            if (frame == null) {
                return;
            }
            frames.accept(frame);
            reportHeld(0);
        }
    }

    private void reportHeld(int count) {
        long before = held;
        held = framer.heldBytes();
        gate.update(count, held - before);
    }

    /** Frees an incomplete frame. The thread may live on, because a child of the program can keep the pipe open. */
    void discardInput() {
        framer = framing.newFramer();
    }

    /**
     * Waits for the rest of the output after the program has exited. A child of the program may keep the pipe open, so
     * the wait also ends when a read has been blocked for half a second.
     */
    void awaitEnd() throws InterruptedException {
        long before = bytesRead();
        int quietRounds = 0;
        // The wait is counted in rounds, so that a pause of the whole JVM counts as only one of them.
        while (!ended.await(50, TimeUnit.MILLISECONDS)) {
            quietRounds = isReading.get() && bytesRead() == before ? quietRounds + 1 : 0;
            if (quietRounds >= QUIET_ROUNDS && isReading.getAndSet(false)) {
                onRead(new byte[0], -1);
                return;
            }
            before = bytesRead();
        }
    }

    /**
     * Blocks the reader threads of one program while the target has too many unhandled messages, or the budget has no
     * room.
     */
    static final class ReadGate {
        final InboundFlow inbound;
        private final ReadQuota quota;
        private volatile boolean open = true;
        private long held;

        ReadGate(MetaContext ctx, StreamOptions options, IoAccount account) {
            this.inbound = new InboundFlow(ctx, options.target(), account, this::wake);
            this.quota = new ReadQuota(account, this::wake);
        }

        /**
         * Waits until some of the wanted bytes may be buffered, and returns how many, or 0 once the connection has
         * ended. It does not wait for all of them, because a program that cannot write its output stops reading its
         * input, and that input may be what fills the budget.
         */
        synchronized int awaitQuota(int wanted) throws InterruptedException {
            while (open) {
                int permitted = quota.permit(wanted);
                if (permitted > 0) {
                    return permitted;
                }
                wait();
            }
            return 0;
        }

        /** Both readers of the program report here, so each gives only the change in what it holds. */
        synchronized void update(int bytesRead, long change) {
            held += change;
            quota.update(bytesRead, held);
        }

        /** Returns false once the connection has ended. */
        synchronized boolean await() throws InterruptedException {
            while (open && !inbound.hasRoom()) {
                wait();
            }
            return open;
        }

        private synchronized void wake() {
            notifyAll();
        }

        boolean isOpen() {
            return open;
        }

        void close() {
            open = false;
            wake();
        }
    }
}
