package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.spi.Pipe;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A pipe with frames on it. The handshake is its first receiver, and then hands it to a link. It holds one frame's
 * bytes at the most, and refuses a frame by its length before the content comes. For the pipe's own tasks.
 */
public final class Wire implements Pipe.Listener {

    /** Each side sends two frames before it is trusted, and so 4 KB at the most. */
    private static final int MAX_HANDSHAKE_CONTENT = 2_048 - Frames.HEAD;

    public final Pipe pipe;

    private Receiver receiver;
    private byte[] buffer = new byte[MAX_HANDSHAKE_CONTENT + Frames.HEAD];
    private int size;
    private int limit = MAX_HANDSHAKE_CONTENT;
    private boolean closed;

    Wire(Pipe pipe, Receiver handshake) {
        this.pipe = pipe;
        this.receiver = handshake;
    }

    /** The other side has proved the cookie. */
    public void handTo(Receiver link) {
        receiver = link;
        limit = Frames.MAX_CONTENT;
    }

    /** Returns the number of bytes. */
    public int send(int type, Bytes content) {
        Bytes frame = new Bytes(Frames.HEAD + content.size());
        Frames.append(frame, type, content);
        pipe.write(frame.array(), 0, frame.size());
        pipe.flush();
        return frame.size();
    }

    @Override
    public void received(ByteBuffer bytes) {
        try {
            receiver.heard(bytes.remaining());
            while (bytes.hasRemaining() && !closed) {
                if (limit == Frames.MAX_CONTENT && bytes.remaining() > buffer.length - size && buffer.length < limit) {
                    buffer = Arrays.copyOf(buffer, Frames.HEAD + limit);
                }
                int count = Math.min(bytes.remaining(), buffer.length - size);
                bytes.get(buffer, size, count);
                size += count;
                takeFrames();
            }
            receiver.caughtUp();
        } catch (Malformed e) {
            receiver.caughtUp();
            closed(String.valueOf(e.getMessage()));
        }
    }

    private void takeFrames() {
        int at = 0;
        while (size - at >= Frames.HEAD && !closed) {
            int length = (buffer[at] & 0xFF) << 16 | (buffer[at + 1] & 0xFF) << 8 | (buffer[at + 2] & 0xFF);
            if (length > limit) {
                throw new Malformed(whyTooLong(length));
            }
            if (size - at - Frames.HEAD < length) {
                break;
            }
            receiver.frame(buffer[at + 3] & 0xFF, new Cursor(buffer, at + Frames.HEAD, length));
            at += Frames.HEAD + length;
        }
        size -= at;
        System.arraycopy(buffer, at, buffer, 0, size);
    }

    private String whyTooLong(int length) {
        if (limit == Frames.MAX_CONTENT) {
            return "it sent a frame of " + length + " bytes, over the limit of " + limit;
        }
        boolean isTls = length >>> 8 == 0x1603 || length >>> 8 == 0x1503; // how TLS's records begin
        return isTls ? "it speaks TLS, and this side does not" : Handshake.NOT_A_NODE;
    }

    @Override
    public void writable() {
        if (!closed) {
            receiver.writable();
        }
    }

    /** Also for this side, to close it with a reason. */
    @Override
    public void closed(String reason) {
        if (!closed) {
            closed = true;
            receiver.closed(reason);
            pipe.close();
        }
    }

    /** What the frames are for. */
    public interface Receiver {

        /** The cursor is valid only during the call. It may throw {@link Malformed}. */
        void frame(int type, Cursor content);

        default void heard(int bytes) {}

        /** There is no further frame for now. */
        default void caughtUp() {}

        default void writable() {}

        /** Called once, and last. */
        void closed(String reason);
    }
}
