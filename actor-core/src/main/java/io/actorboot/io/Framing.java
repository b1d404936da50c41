package io.actorboot.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.internal.io.ByteFraming;
import io.actorboot.internal.io.TextFraming;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;

/**
 * Splits a stream of bytes into frames, each of which arrives as one message. Except with {@link #raw}, the frames do
 * not depend on how the bytes were split in transit.
 *
 * <p>Lines and delimited text arrive as {@link TextReceived}. All other frames arrive as {@link BytesReceived}. Only
 * {@link #lengthPrefixed} adds anything to the data that you write, so you must add line endings and delimiters
 * yourself.
 *
 * <p>A framing is immutable. If a value is invalid, a method throws {@link IllegalArgumentException}.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface Framing {

    /** Returns a framing that does not look for frames. The bytes arrive in the pieces in which they were read. */
    static Framing raw() {
        return new ByteFraming(null, 0, ByteFraming.MAX_SIZE);
    }

    /** Returns a framing for lines of UTF-8 text, as {@link #lines(Charset)} describes. */
    static Framing lines() {
        return lines(UTF_8);
    }

    /**
     * Returns a framing for lines of text that end in LF or CRLF. The line ending is removed, and the last line does
     * not need a line ending. Bytes that are not valid in the charset become the replacement character U+FFFD.
     */
    static Framing lines(Charset charset) {
        return new TextFraming("\n", true, charset, TextFraming.MAX_SIZE, false);
    }

    /** Returns a framing for text, like {@link #lines(Charset)}, in which each frame ends with the given delimiter. */
    static Framing delimited(String delimiter, Charset charset) {
        return new TextFraming(delimiter, false, charset, TextFraming.MAX_SIZE, false);
    }

    /** Returns a framing in which every frame has the given number of bytes. */
    static Framing fixed(int length) {
        return ByteFraming.fixed(length);
    }

    /**
     * Returns a framing in which each frame is preceded by its length, as a big-endian number. The length is removed
     * when a frame is read, and added when a frame is written.
     *
     * @param lengthBytes the size of the length prefix in bytes: 1, 2 or 4
     */
    static Framing lengthPrefixed(int lengthBytes) {
        return ByteFraming.lengthPrefixed(lengthBytes);
    }

    /**
     * Returns a framing in which each frame begins with a header that contains the frame's length. The frame arrives
     * with its header.
     *
     * @param size the size of the header in bytes
     * @param lengthOffset the position of the length field in the header. The length is an unsigned, big-endian number.
     * @param lengthBytes the size of the length field in bytes: 1, 2 or 4
     * @param countsHeader true if the length includes the header, and false if it counts only the bytes after the
     *     header
     */
    static Framing header(int size, int lengthOffset, int lengthBytes, boolean countsHeader) {
        return ByteFraming.header(size, lengthOffset, lengthBytes, countsHeader);
    }

    /** Returns a framing in which your own code finds the end of each frame. */
    static Framing splitBy(Splitter splitter) {
        return ByteFraming.splitBy(splitter);
    }

    /**
     * Returns a copy of this framing with another limit for the size of an incoming frame. A larger frame closes its
     * connection. The limit can be up to 1 GB, and the default is 16 MB. For text, the size is counted in characters.
     */
    Framing withMaxSize(int size);

    /**
     * Finds where a frame ends, for {@link Framing#splitBy}. All connections that use the framing share the splitter,
     * so the splitter must be thread-safe. It must not block.
     */
    @FunctionalInterface
    interface Splitter {

        /**
         * Returns the length of the first frame in the buffer, or 0 if more bytes are needed to know the length. The
         * length may be greater than the number of bytes that have arrived. If this method throws, the connection is
         * closed.
         *
         * @param bytes the bytes that have arrived and are not part of an earlier frame, beginning at index 0. The
         *     buffer is valid only during this call.
         */
        int lengthOfFirst(ByteBuffer bytes);
    }
}
