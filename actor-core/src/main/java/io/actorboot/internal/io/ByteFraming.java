package io.actorboot.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.io.Framing;
import io.actorboot.spi.io.Framer;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A framing whose frames are byte arrays.
 *
 * @param measure returns the length of the first frame including its prefix, or 0 if more bytes are needed to know it.
 *     Null means that bytes are passed on as they arrive
 * @param prefix the size of the length field that precedes each frame and is not part of the frame
 */
public record ByteFraming(@Nullable ToLongFunction<ByteBuffer> measure, int prefix, int maxSize)
        implements Framing, Framer.Source {

    static final int MAX_SIZE_LIMIT = 1 << 30;

    public static Framing fixed(int length) {
        Checks.within(length, 1, MAX_SIZE_LIMIT, "length of a frame");
        return new ByteFraming(bytes -> length, 0, Math.max(length, MAX_SIZE));
    }

    public static Framing lengthPrefixed(int lengthBytes) {
        return new ByteFraming(byHeader(lengthBytes, 0, lengthBytes, false), lengthBytes, MAX_SIZE);
    }

    public static Framing header(int size, int lengthOffset, int lengthBytes, boolean countsHeader) {
        return new ByteFraming(byHeader(size, lengthOffset, lengthBytes, countsHeader), 0, MAX_SIZE);
    }

    private static ToLongFunction<ByteBuffer> byHeader(int size, int offset, int lengthBytes, boolean countsHeader) {
        if (lengthBytes != 1 && lengthBytes != 2 && lengthBytes != 4) {
            throw new IllegalArgumentException("a length has 1, 2 or 4 bytes, not " + lengthBytes);
        }
        Checks.within(size, lengthBytes, MAX_SIZE, "size of the header");
        Checks.within(offset, 0, size - lengthBytes, "offset of the length in the header");
        return bytes -> {
            if (bytes.remaining() < offset + lengthBytes) {
                return 0;
            }
            long length = 0;
            for (int i = 0; i < lengthBytes; i++) {
                length = (length << 8) | (bytes.get(offset + i) & 0xFF);
            }
            if (countsHeader && length < size) {
                throw new ActorException(
                        "a frame's length is " + length + ", less than its header of " + size + " bytes");
            }
            return countsHeader ? length : size + length;
        };
    }

    public static Framing splitBy(Splitter splitter) {
        requireNonNull(splitter, "splitter");
        return new ByteFraming(
                bytes -> {
                    try {
                        return Checks.notNegative(
                                splitter.lengthOfFirst(bytes.asReadOnlyBuffer()), "length of a frame");
                    } catch (RuntimeException e) {
                        throw new ActorException("the splitter has failed: " + Formatting.of(e), e);
                    }
                },
                0,
                MAX_SIZE);
    }

    static int checkedSize(int size) {
        return (int) Checks.within(size, 1, MAX_SIZE_LIMIT, "size of the largest frame");
    }

    @Override
    public Framing withMaxSize(int size) {
        return new ByteFraming(measure, prefix, checkedSize(size));
    }

    @Override
    public Framer newFramer() {
        return new ByteFramer();
    }

    @Override
    public Charset charset() {
        return UTF_8;
    }

    @Override
    public byte[] wrap(byte[] message) {
        if (prefix == 0) {
            return message;
        }
        if (message.length >= 1L << (8 * prefix)) {
            throw new ActorException(
                    "a message of " + message.length + " bytes is too long for a " + prefix + "-byte length");
        }
        byte[] frame = new byte[prefix + message.length];
        for (int i = 0; i < prefix; i++) {
            frame[i] = (byte) (message.length >>> (8 * (prefix - 1 - i)));
        }
        System.arraycopy(message, 0, frame, prefix, message.length);
        return frame;
    }

    /**
     * Buffers only the bytes that have arrived, whatever length a header announces, and keeps no buffer between frames.
     */
    private final class ByteFramer implements Framer {

        private static final byte[] EMPTY = {};

        /** A buffer of up to this size is not worth a copy to make it smaller. */
        private static final int SMALL_BUFFER = 512;

        private byte[] buffer = EMPTY;
        private int start;
        private int end;
        private int length;
        private boolean finished;

        @Override
        public void feed(ByteBuffer bytes) {
            int count = bytes.remaining();
            if (count > buffer.length - end) {
                int kept = end - start;
                // The buffer doubles, but not past the end of the frame.
                int room = Math.clamp((length > kept ? length : maxSize) - kept, 0, kept);
                buffer = Arrays.copyOfRange(buffer, start, end + Math.max(count, room));
                start = 0;
                end = kept;
            }
            bytes.get(buffer, end, count);
            end += count;
        }

        @Override
        public void finish() {
            finished = true;
        }

        @Override
        public byte @Nullable [] next() {
            int available = end - start;
            if (available == 0) {
                return null;
            }
            length = length > 0 ? length : lengthOfFirst(available);
            if (length > 0 && length <= available) {
                return take();
            }
            if (finished) {
                throw new ActorException(
                        "the stream has ended in the middle of a frame, after " + available + " bytes of it");
            }
            return null;
        }

        private int lengthOfFirst(int available) {
            long found = measure == null
                    ? Math.min(available, maxSize)
                    : measure.applyAsLong(
                            ByteBuffer.wrap(buffer, start, available).slice());
            if ((found == 0 ? available : found) - prefix > maxSize) {
                throw new ActorException(
                        "a frame is over the limit of " + maxSize + " bytes. Raise it with Framing.withMaxSize");
            }
            return (int) found;
        }

        private byte[] take() {
            byte[] frame = length - prefix == buffer.length
                    ? buffer
                    : Arrays.copyOfRange(buffer, start + prefix, start + length);
            start += length;
            length = 0;
            if (start == end || (buffer.length > SMALL_BUFFER && end - start < buffer.length / 4)) {
                buffer = start == end ? EMPTY : Arrays.copyOfRange(buffer, start, end);
                end -= start;
                start = 0;
            }
            return frame;
        }

        @Override
        public long heldBytes() {
            return buffer.length;
        }
    }
}
