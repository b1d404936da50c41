package io.actorboot.net.internal.bytes;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes numbers and text into a byte array that grows as needed. It is not thread-safe. */
public final class ByteWriter {

    private byte[] array;
    private int size;

    public ByteWriter(int capacity) {
        array = new byte[capacity];
    }

    /** Returns the backing array, which is valid up to {@link #size} and only until the next write. */
    public byte[] array() {
        return array;
    }

    public int size() {
        return size;
    }

    public byte[] toArray() {
        return Arrays.copyOf(array, size);
    }

    /** Gives up the spare capacity. */
    public ByteWriter trim() {
        array = size == array.length ? array : toArray();
        return this;
    }

    public void clear() {
        size = 0;
    }

    private void ensureCapacity(int more) {
        if (array.length - size < more) {
            array = Arrays.copyOf(array, Math.max(size + more, array.length + Math.min(array.length, 1 << 26)));
        }
    }

    public ByteWriter u8(int value) {
        ensureCapacity(1);
        array[size++] = (byte) value;
        return this;
    }

    /** Writes seven bits per byte, lowest bits first. The high bit of a byte is set if another byte follows. */
    public ByteWriter varint(long value) {
        ensureCapacity(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            array[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        array[size++] = (byte) rest;
        return this;
    }

    public ByteWriter i64(long value) {
        ensureCapacity(Long.BYTES);
        ByteBuffer.wrap(array).putLong(size, value);
        size += Long.BYTES;
        return this;
    }

    public ByteWriter text(String text) {
        byte[] encoded = Wtf8.encode(text);
        return varint(encoded.length).raw(encoded);
    }

    public ByteWriter raw(byte[] bytes) {
        return raw(bytes, 0, bytes.length);
    }

    public ByteWriter raw(byte[] bytes, int offset, int length) {
        ensureCapacity(length);
        System.arraycopy(bytes, offset, array, size, length);
        size += length;
        return this;
    }
}
