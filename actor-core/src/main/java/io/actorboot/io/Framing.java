package io.actorboot.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.internal.io.ByteFraming;
import io.actorboot.internal.io.TextFraming;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;

/**
 * How a stream of bytes is cut into messages. The frames are the same however the bytes were split on their way, unless
 * it is {@link #raw}. Lines and delimited text arrive as {@link TextReceived}, and all else as {@link BytesReceived}.
 * Only {@link #lengthPrefixed} adds anything to what is written. Immutable. A value that cannot work throws {@link
 * IllegalArgumentException}. Only Actor Boot implements this interface.
 */
public interface Framing {

    /** Returns no framing: bytes arrive as they were read. */
    static Framing raw() {
        return new ByteFraming(null, 0, ByteFraming.MAX_SIZE);
    }

    /** Returns lines of UTF-8. */
    static Framing lines() {
        return lines(UTF_8);
    }

    /**
     * Returns lines that end in LF or CRLF, which is taken off. A last line needs neither. Bytes that are not of the
     * charset become U+FFFD.
     */
    static Framing lines(Charset charset) {
        return new TextFraming("\n", true, charset, TextFraming.MAX_SIZE, false);
    }

    /** Like {@link #lines(Charset)}, with another delimiter. */
    static Framing delimited(String delimiter, Charset charset) {
        return new TextFraming(delimiter, false, charset, TextFraming.MAX_SIZE, false);
    }

    /** Returns frames of one length. */
    static Framing fixed(int length) {
        return ByteFraming.fixed(length);
    }

    /**
     * Returns frames that follow their length, in 1, 2 or 4 big-endian bytes. That is taken off on reading, and added
     * on writing.
     */
    static Framing lengthPrefixed(int lengthBytes) {
        return ByteFraming.lengthPrefixed(lengthBytes);
    }

    /**
     * Returns frames that begin with a header, and arrive with it.
     *
     * @param size that of the header
     * @param lengthOffset where in it the unsigned, big-endian length is
     * @param lengthBytes 1, 2 or 4
     * @param countsHeader whether that is the length of the whole frame, or only of what follows the header
     */
    static Framing header(int size, int lengthOffset, int lengthBytes, boolean countsHeader) {
        return ByteFraming.header(size, lengthOffset, lengthBytes, countsHeader);
    }

    /** Returns frames whose ends your own code finds. */
    static Framing splitBy(Splitter splitter) {
        return ByteFraming.splitBy(splitter);
    }

    /**
     * Sets the largest frame that is read: up to 1 GB, and by default 16 MB. Text counts in characters. A larger one
     * closes its connection.
     */
    Framing withMaxSize(int size);

    /** Finds where a frame ends. All connections share it, on threads that must not block. */
    @FunctionalInterface
    interface Splitter {

        /**
         * Returns the length of the first frame, which may be more than has come, or 0 if that cannot be told yet. What
         * it throws closes the connection.
         *
         * @param bytes what has come and is in no frame yet, from index 0. It is valid only during this call
         */
        int lengthOfFirst(ByteBuffer bytes);
    }
}
