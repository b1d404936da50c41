package io.actorboot.net.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads what {@link Bytes} writes, from outside. It throws {@link Malformed} rather than read past its end. */
public final class Cursor {

    private final byte[] array;
    private final int end;
    private int at;

    public Cursor(byte[] array) {
        this(array, 0, array.length);
    }

    public Cursor(byte[] array, int offset, int length) {
        this.array = array;
        this.at = offset;
        this.end = offset + length;
    }

    public byte[] array() {
        return array;
    }

    public int position() {
        return at;
    }

    public int remaining() {
        return end - at;
    }

    private int take(int count) {
        if (count > end - at) {
            throw new Malformed("a frame ends too soon");
        }
        at += count;
        return at - count;
    }

    public int u8() {
        return array[take(1)] & 0xFF;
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
        throw new Malformed("a number is too long");
    }

    public int count(int most, String what) {
        long value = varint();
        if (value < 0 || value > most) {
            throw new Malformed(what + " is " + Long.toUnsignedString(value) + ", over the limit of " + most);
        }
        return (int) value;
    }

    public long i64() {
        return ByteBuffer.wrap(array).getLong(take(Long.BYTES));
    }

    public String text(int mostBytes) {
        int length = count(mostBytes, "the length of a text");
        return new String(array, take(length), length, UTF_8);
    }

    public byte[] raw(int length) {
        int from = take(length);
        return Arrays.copyOfRange(array, from, from + length);
    }
}
