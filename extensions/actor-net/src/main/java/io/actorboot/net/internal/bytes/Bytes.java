package io.actorboot.net.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A buffer that grows as it is written to. Not safe for several threads. */
public final class Bytes {

    private byte[] array;
    private int size;

    public Bytes(int capacity) {
        array = new byte[capacity];
    }

    /** Valid up to the size, and until the next write. */
    public byte[] array() {
        return array;
    }

    public int size() {
        return size;
    }

    public byte[] toArray() {
        return Arrays.copyOf(array, size);
    }

    public void clear() {
        size = 0;
    }

    private void reserve(int more) {
        if (array.length - size < more) {
            array = Arrays.copyOf(array, Math.max(size + more, array.length + Math.min(array.length, 1 << 26)));
        }
    }

    public Bytes u8(int value) {
        reserve(1);
        array[size++] = (byte) value;
        return this;
    }

    /** Seven bits to a byte, the lowest first. The high bit says that another follows. */
    public Bytes varint(long value) {
        reserve(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            array[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        array[size++] = (byte) rest;
        return this;
    }

    public Bytes i64(long value) {
        reserve(Long.BYTES);
        ByteBuffer.wrap(array).putLong(size, value);
        size += Long.BYTES;
        return this;
    }

    public Bytes text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        return varint(encoded.length).raw(encoded);
    }

    public Bytes raw(byte[] bytes) {
        return raw(bytes, 0, bytes.length);
    }

    public Bytes raw(byte[] bytes, int offset, int length) {
        reserve(length);
        System.arraycopy(bytes, offset, array, size, length);
        size += length;
        return this;
    }
}
