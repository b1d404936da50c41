package io.actorboot.spring.internal.web;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * A part of a message or a response. A web server copies whatever it is given to write, once for each client. So large
 * arrays are given to it piece by piece, and the copies stay small. No piece ends inside a UTF-8 character.
 */
@SuppressWarnings("ArrayRecordComponent") // it is never compared
public record Piece(byte[] whole, int from, int to) {

    public static final int SIZE = 16 << 10;

    /** A WebSocket message of up to this size is one frame, because a simple client may not join fragments. */
    public static final int LARGEST_FRAME = 64 << 10;

    /** Returns the pieces of the array. An array of up to {@code largestWhole} bytes is one piece. */
    public static Iterable<Piece> split(byte[] bytes, int largestWhole) {
        return () -> new Iterator<>() {
            private int from;
            private boolean isDone;

            @Override
            public boolean hasNext() {
                return !isDone;
            }

            @Override
            public Piece next() {
                if (isDone) {
                    throw new NoSuchElementException();
                }
                Piece piece = new Piece(bytes, from, bytes.length <= largestWhole ? bytes.length : endOf(bytes, from));
                from = piece.to;
                isDone = piece.isLast();
                return piece;
            }
        };
    }

    private static int endOf(byte[] bytes, int from) {
        if (bytes.length - from <= SIZE) {
            return bytes.length;
        }
        int end = from + SIZE;
        while (end > from + SIZE - 3 && (bytes[end] & 0xC0) == 0x80) {
            end--;
        }
        return end;
    }

    public boolean isFirst() {
        return from == 0;
    }

    public boolean isLast() {
        return to == whole.length;
    }

    public int length() {
        return to - from;
    }

    public ByteBuffer buffer() {
        return ByteBuffer.wrap(whole, from, length()).slice();
    }

    public String text() {
        return new String(whole, from, length(), StandardCharsets.UTF_8);
    }
}
