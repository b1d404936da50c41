package io.actorboot.net.spi;

import java.nio.ByteBuffer;
import java.util.concurrent.Executor;

/**
 * A byte stream to another node. A pipe is also an executor that runs its tasks one at a time. {@link #execute} and
 * {@link #tryWrite} may be called from any thread. All other methods must be called from the pipe's tasks.
 */
public interface Pipe extends Executor {

    /** The close reason when the other side has closed the pipe and nothing more is known. */
    String CLOSED_BY_PEER = "it has closed the link";

    /** Starts reading. The listener is called in the pipe's tasks, so its calls never overlap. */
    void start(Listener listener);

    /** Pauses or resumes reading. A limited number of bytes may still arrive during a pause. */
    default void setReading(boolean reading) {}

    /** Queues a copy of the bytes. */
    void write(byte[] bytes, int offset, int length);

    /**
     * Sends the bytes from any thread, without blocking. Returns false if no bytes were accepted, which is always the
     * case while other bytes are queued.
     */
    default boolean tryWrite(byte[] bytes, int length) {
        return false;
    }

    /** Sends the queued bytes. */
    void flush();

    /** Returns false while so much is queued that the writer should wait for {@link Listener#writable}. */
    boolean isWritable();

    /** Sends as much as possible without blocking, and closes the pipe. It may be called more than once. */
    void close();

    /**
     * Returns the accepting side's TLS certificate, which is available after the first bytes have been received.
     * Returns an empty array if the pipe does not use TLS.
     */
    byte[] certificate();

    /** Describes the remote end, for logs and error messages. */
    String address();

    /** Receives the events of a pipe. */
    interface Listener {

        /** The buffer is valid only during the call. */
        void received(ByteBuffer bytes);

        /** Called when the pipe becomes writable again. */
        void writable();

        /** Called once. No other method is called afterwards. */
        void closed(String reason);
    }
}
