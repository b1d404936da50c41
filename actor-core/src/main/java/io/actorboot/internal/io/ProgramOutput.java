package io.actorboot.internal.io;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaContext;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.InboundFlow;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Reads one of a program's outputs, on a thread of its own, as fast as the target handles it. */
final class ProgramOutput implements Runnable {

    private static final int CHUNK = 32 << 10;

    private final InputStream pipe;
    private final Framer framer;
    private final InboundFlow inlet;
    private final Room room;
    private final Consumer<Object> frames;
    private final MetaContext ctx;
    private final CountDownLatch ended = new CountDownLatch(1);
    private final AtomicLong bytesRead = new AtomicLong();
    private final AtomicBoolean isReading = new AtomicBoolean();
    private volatile String flawOfItsEnd = "";

    ProgramOutput(
            InputStream pipe, Framing framing, InboundFlow inlet, Room room, Consumer<Object> frames, MetaContext ctx) {
        this.pipe = pipe;
        this.framer = Framer.Source.of(framing).newFramer();
        this.inlet = inlet;
        this.room = room;
        this.frames = frames;
        this.ctx = ctx;
    }

    /** Empty, or the end of a sentence. */
    String flawOfItsEnd() {
        return flawOfItsEnd;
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
                    return; // it has been given up
                }
                take(chunk, count);
            }
        } catch (IOException | InterruptedException | ActorException e) {
            if (room.isOpen()) {
                ctx.log().warn("The output of a program cannot be read, so it is stopped: {}", e.getMessage());
                ctx.stop(ExitStatus.failure(e));
            }
        } finally {
            ended.countDown();
        }
    }

    /** After the connection has ended it still reads, so that a program which is stopping can write. */
    private void take(byte[] chunk, int count) throws InterruptedException {
        if (!room.isOpen()) {
            return;
        }
        if (count >= 0) {
            bytesRead.addAndGet(count);
            framer.feed(ByteBuffer.wrap(chunk, 0, count));
            passFrames();
            return;
        }
        try {
            framer.finish();
            passFrames();
        } catch (ActorException e) {
            flawOfItsEnd = ", and " + e.getMessage(); // its exit code and its errors will say why
        }
    }

    private void passFrames() throws InterruptedException {
        for (Object frame = framer.next(); frame != null && room.await(inlet); frame = framer.next()) {
            frames.accept(frame);
        }
    }

    /** For a program that has exited. A child that it has left may keep the pipe open, and is not waited for. */
    void awaitEnd() throws InterruptedException {
        long before = bytesRead();
        boolean wasReading = isReading.get();
        while (!ended.await(500, TimeUnit.MILLISECONDS)) {
            if (wasReading && bytesRead() == before && isReading.getAndSet(false)) {
                take(new byte[0], -1);
                return;
            }
            before = bytesRead();
            wasReading = isReading.get();
        }
    }

    /** Where the readers of one program wait while its target is behind. */
    static final class Room {
        private volatile boolean open = true;

        /** Returns false once the connection has ended. */
        synchronized boolean await(InboundFlow inlet) throws InterruptedException {
            while (open && !inlet.hasRoom()) {
                wait();
            }
            return open;
        }

        synchronized void wake() {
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
