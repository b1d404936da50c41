package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.Connection;
import io.actorboot.spring.internal.web.Frame;
import io.actorboot.spring.internal.web.Wire;
import io.actorboot.spring.web.WebSocketClose;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The way to a client whose writes block. It has a virtual thread only while there is something to write. */
abstract class BlockingWire implements Wire {

    final Connection connection;

    // Guarded by this.
    private final Queue<Frame> frames = new ArrayDeque<>(2);
    private @Nullable WebSocketClose close;
    private @Nullable Thread writer;
    private boolean writing;
    private boolean aborted;

    BlockingWire(Connection connection) {
        this.connection = connection;
    }

    abstract void send(Frame frame) throws IOException;

    /** Called once, when nothing more is sent. Null means that the client is being cut off. */
    abstract void end(@Nullable WebSocketClose how) throws IOException;

    @Override
    public final synchronized void write(Frame frame) {
        frames.add(frame);
        wake();
    }

    @Override
    public final synchronized void close(WebSocketClose how) {
        close = how;
        wake();
    }

    @Override
    public final synchronized void abort() {
        aborted = true;
        frames.clear();
        if (writer != null) {
            writer.interrupt();
        }
        wake();
    }

    private void wake() {
        if (!writing) {
            writing = true;
            connection.inBackground(this::drain);
        }
    }

    private void drain() {
        try {
            for (Frame frame = next(); frame != null; frame = next()) {
                send(frame);
                connection.written(frame);
            }
        } catch (IOException | RuntimeException clientIsGone) {
            synchronized (this) {
                writer = null;
            }
            connection.closed();
            finish(null);
        }
    }

    /** Returns null when there is nothing more to write, having ended the stream if that is due. */
    private @Nullable Frame next() {
        WebSocketClose how;
        synchronized (this) {
            Frame frame = frames.poll();
            writer = frame == null ? null : Thread.currentThread();
            if (frame != null) {
                return frame;
            }
            writing = aborted || close != null; // and then for good
            if (!writing) {
                return null;
            }
            how = aborted ? null : close;
        }
        finish(how);
        return null;
    }

    private void finish(@Nullable WebSocketClose how) {
        Thread.interrupted();
        try {
            end(how);
        } catch (IOException | RuntimeException clientIsGone) {
            connection.closed();
        }
    }
}
