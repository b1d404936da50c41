package io.actorboot.net.spi;

import java.nio.ByteBuffer;
import java.util.concurrent.Executor;

/**
 * A stream of bytes to another node. Only {@link #execute} and {@link #tryWrite} are safe on any thread: all else is
 * for the tasks it runs.
 */
public interface Pipe extends Executor {

    /** The reason when the other side has closed it, and nothing more is known. */
    String CLOSED_BY_PEER = "it has closed the link";

    /** Begins to read. The listener is called as the pipe's tasks are, one at a time. */
    void start(Listener listener);

    /** Queues a copy of the bytes. */
    void write(byte[] bytes, int offset, int length);

    /**
     * Sends the bytes from any thread, without waiting. Returns false if it has taken none of them, as it always does
     * while anything is queued.
     */
    default boolean tryWrite(byte[] bytes, int length) {
        return false;
    }

    /** Sends what is queued. */
    void flush();

    /** Returns false while so much is queued that the writer should wait for {@link Listener#writable}. */
    boolean isWritable();

    /** Sends what it can without waiting, and closes. Idempotent. */
    void close();

    /** Returns the accepting side's TLS certificate once bytes have come, or nothing if there is no TLS. */
    byte[] certificate();

    /** Returns where it leads, in words. */
    String address();

    /** Hears from a pipe. */
    interface Listener {

        /** The buffer is valid only during the call. */
        void received(ByteBuffer bytes);

        /** There is room again. */
        void writable();

        /** Called once, and last. */
        void closed(String reason);
    }
}
