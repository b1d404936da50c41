package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.spi.Pipe;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Sends and receives frames on a {@link Pipe}. The handshake is the first receiver, and hands the channel over to a
 * link when it succeeds.
 *
 * <p>The buffer is never larger than one frame of the maximum size. A frame that is too long is rejected as soon as its
 * length is read. Use this class only in the pipe's tasks.
 */
public final class FrameChannel implements Pipe.Listener {

    /** Each side sends two frames before it is authenticated, so at most 4 KB are read from an unknown peer. */
    private static final int MAX_HANDSHAKE_CONTENT = 2_048 - Frames.HEADER_SIZE;

    public final Pipe pipe;

    private Receiver receiver;
    private byte[] buffer = new byte[MAX_HANDSHAKE_CONTENT + Frames.HEADER_SIZE];
    private int size;
    private int limit = MAX_HANDSHAKE_CONTENT;
    private boolean closed;

    FrameChannel(Pipe pipe, Receiver handshake) {
        this.pipe = pipe;
        this.receiver = handshake;
    }

    /** Replaces the receiver and allows full-size frames. Call this after the other side has proved the cookie. */
    public void handOverTo(Receiver link) {
        receiver = link;
        limit = Frames.MAX_CONTENT;
    }

    /** Writes and flushes a frame, and returns its size in bytes. */
    public int send(int type, ByteWriter content) {
        ByteWriter frame = new ByteWriter(Frames.HEADER_SIZE + content.size());
        Frames.append(frame, type, content);
        pipe.write(frame.array(), 0, frame.size());
        pipe.flush();
        return frame.size();
    }

    @Override
    public void received(ByteBuffer bytes) {
        try {
            receiver.onBytesRead(bytes.remaining());
            while (bytes.hasRemaining() && !closed) {
                if (limit == Frames.MAX_CONTENT && bytes.remaining() > buffer.length - size && buffer.length < limit) {
                    buffer = Arrays.copyOf(buffer, Frames.HEADER_SIZE + limit);
                }
                int count = Math.min(bytes.remaining(), buffer.length - size);
                bytes.get(buffer, size, count);
                size += count;
                dispatchFrames();
            }
            receiver.onReadComplete();
        } catch (ProtocolViolationException e) {
            receiver.onReadComplete();
            closed(String.valueOf(e.getMessage()));
        }
    }

    private void dispatchFrames() {
        int offset = 0;
        while (size - offset >= Frames.HEADER_SIZE && !closed) {
            int length = (buffer[offset] & 0xFF) << 16 | (buffer[offset + 1] & 0xFF) << 8 | (buffer[offset + 2] & 0xFF);
            if (length > limit) {
                throw new ProtocolViolationException(whyTooLong(length));
            }
            if (size - offset - Frames.HEADER_SIZE < length) {
                break;
            }
            receiver.onFrame(buffer[offset + 3] & 0xFF, new ByteReader(buffer, offset + Frames.HEADER_SIZE, length));
            offset += Frames.HEADER_SIZE + length;
        }
        size -= offset;
        System.arraycopy(buffer, offset, buffer, 0, size);
    }

    private String whyTooLong(int length) {
        if (limit == Frames.MAX_CONTENT) {
            return "it sent a frame of " + length + " bytes, over the limit of " + limit;
        }
        boolean isTls = length >>> 8 == 0x1603 || length >>> 8 == 0x1503; // TLS record headers
        return isTls ? "it speaks TLS, and this side does not" : Handshake.WRONG_PROTOCOL;
    }

    @Override
    public void writable() {
        if (!closed) {
            receiver.onWritable();
        }
    }

    /** Called by the pipe when it closes. This side also calls it, to close the channel with a reason. */
    @Override
    public void closed(String reason) {
        if (!closed) {
            closed = true;
            receiver.onClosed(reason);
            pipe.close();
        }
    }

    /** Handles the incoming frames of a channel. */
    public interface Receiver {

        /** The content is valid only during the call. This method may throw {@link ProtocolViolationException}. */
        void onFrame(int type, ByteReader content);

        default void onBytesRead(int bytes) {}

        /** Called when all complete frames that have arrived so far have been passed to {@link #onFrame}. */
        default void onReadComplete() {}

        default void onWritable() {}

        /** Called once. No other method is called afterwards. */
        void onClosed(String reason);
    }
}
