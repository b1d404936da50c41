package io.actorboot.net.internal.bytes;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Reads the formats of {@link ByteWriter} from untrusted input. It throws {@link ProtocolViolationException} instead of
 * reading past the end of the input.
 */
public final class ByteReader {

    private final byte[] array;
    private final int end;
    private int position;

    public ByteReader(byte[] array) {
        this(array, 0, array.length);
    }

    public ByteReader(byte[] array, int offset, int length) {
        this.array = array;
        this.position = offset;
        this.end = offset + length;
    }

    public byte[] array() {
        return array;
    }

    public int position() {
        return position;
    }

    public int remaining() {
        return end - position;
    }

    private int advance(int count) {
        if (count > end - position) {
            throw new ProtocolViolationException("a frame ends too soon");
        }
        position += count;
        return position - count;
    }

    public int u8() {
        return array[advance(1)] & 0xFF;
    }

    public long varint() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7F) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new ProtocolViolationException("a number is too long");
    }

    /** Reads a varint that must be between 0 and {@code max}. {@code what} names the value in the error. */
    public int count(int max, String what) {
        long value = varint();
        if (value < 0 || value > max) {
            throw new ProtocolViolationException(
                    what + " is " + Long.toUnsignedString(value) + ", over the limit of " + max);
        }
        return (int) value;
    }

    public long i64() {
        return ByteBuffer.wrap(array).getLong(advance(Long.BYTES));
    }

    public String text(int maxBytes) {
        int length = count(maxBytes, "the length of a text");
        return Wtf8.decode(array, advance(length), length);
    }

    public byte[] raw(int length) {
        int from = advance(length);
        return Arrays.copyOfRange(array, from, from + length);
    }
}
