package io.actorboot.spring.internal.servlet;

import io.actorboot.spring.internal.web.ClientChannel;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * A channel whose writes block, as they do on a servlet container. Frames are queued, and one virtual thread writes
 * them. The thread exists only while the queue has frames, so an idle client costs no thread. An abort interrupts it,
 * and shuts down the socket on which it may be blocked.
 */
public abstract class BlockingClientChannel implements ClientChannel {

    /**
     * Before Java 24, a write that blocks in Tomcat keeps its carrier thread, and the JVM has 256 carriers at most. So
     * that slow clients cannot stop all actors, further writers get platform threads.
     */
    private static final Semaphore VIRTUAL_WRITERS =
            new Semaphore(Runtime.version().feature() < 24 ? 64 : Integer.MAX_VALUE);

    protected final WebClientConnection connection;
    final TomcatSocket socket;

    // Guarded by this.
    private final Queue<OutboundFrame> frames = new ArrayDeque<>(2);
    private @Nullable WebSocketClose close;
    private @Nullable Thread writer;
    private boolean writing;
    private volatile boolean aborted;

    protected BlockingClientChannel(WebClientConnection connection, TomcatSocket socket) {
        this.socket = socket;
        this.connection = connection;
    }

    protected abstract void send(OutboundFrame.Kind kind, Piece piece) throws IOException;

    /** Returns the size up to which a frame is sent as one piece. */
    int largestWhole(OutboundFrame.Kind kind) {
        return Piece.SIZE;
    }

    /** Called once, after the last frame. The argument is null if the connection is being aborted. */
    protected abstract void end(@Nullable WebSocketClose closeMessage) throws IOException;

    /** Called if the connection is aborted after its close was requested, because the client does not finish it. */
    void abortAfterClose() {}

    @Override
    public final synchronized void write(OutboundFrame frame) {
        frames.add(frame);
        startWriter();
    }

    @Override
    public final synchronized void close(WebSocketClose closeMessage) {
        close = closeMessage;
        startWriter();
    }

    @Override
    public final synchronized void abort() {
        aborted = true;
        frames.clear();
        if (writer != null) {
            socket.shutDown();
            writer.interrupt();
        } else if (close != null) {
            connection.inBackground(this::abortAfterClose);
        }
        startWriter();
    }

    private void startWriter() {
        if (!writing) {
            writing = true;
            connection.inBackground(this::drainOnSuitableThread);
        }
    }

    private void drainOnSuitableThread() {
        if (!VIRTUAL_WRITERS.tryAcquire()) {
            Thread.ofPlatform().daemon().name("actor-web-writer").start(this::drain);
            return;
        }
        try {
            drain();
        } finally {
            VIRTUAL_WRITERS.release();
        }
    }

    private void drain() {
        try {
            for (OutboundFrame frame = next(); frame != null; frame = next()) {
                for (Piece piece : Piece.split(frame.bytes(), largestWhole(frame.kind()))) {
                    if (aborted) {
                        break;
                    }
                    send(frame.kind(), piece);
                    connection.written(frame, piece);
                }
            }
        } catch (IOException | RuntimeException clientIsGone) {
            synchronized (this) {
                writer = null;
            }
            connection.closed();
            finish(null);
        }
    }

    /** Returns null if the queue is empty. In that case it first ends the stream, if a close or abort was requested. */
    private @Nullable OutboundFrame next() {
        WebSocketClose closeMessage;
        synchronized (this) {
            OutboundFrame frame = frames.poll();
            writer = frame == null ? null : Thread.currentThread();
            if (frame != null) {
                return frame;
            }
            writing = aborted || close != null; // stays true after the end, so no writer starts again
            if (!writing) {
                return null;
            }
            closeMessage = aborted ? null : close;
        }
        finish(closeMessage);
        return null;
    }

    private void finish(@Nullable WebSocketClose closeMessage) {
        Thread.interrupted();
        try {
            end(closeMessage);
        } catch (IOException | RuntimeException clientIsGone) {
            connection.closed();
        }
    }
}
