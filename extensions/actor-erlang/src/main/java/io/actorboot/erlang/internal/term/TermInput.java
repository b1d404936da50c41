package io.actorboot.erlang.internal.term;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * A cursor over the bytes of one message, with a budget for the heap that the decoded terms may take. The methods throw
 * {@link BadTermException} when the bytes or the budget run out.
 */
final class TermInput {

    /**
     * The heap budget for each byte of the size limit. A budget is needed because a term of three bytes may take twenty
     * times as much heap.
     */
    private static final int HEAP_PER_BYTE = 8;

    private final int maxSize;
    private ByteBuffer bytes;
    private long heapBudget;

    TermInput(ByteBuffer bytes, int maxSize) {
        this.bytes = bytes;
        this.maxSize = maxSize;
        this.heapBudget = (long) HEAP_PER_BYTE * maxSize;
    }

    void chargeHeap(long heap) {
        heapBudget -= heap;
        if (heapBudget < 0) {
            throw new BadTermException("it has so many parts that it would take more than "
                    + (long) HEAP_PER_BYTE * maxSize + " bytes of memory");
        }
    }

    int position() {
        return bytes.position();
    }

    void resetTo(int position) {
        bytes.position(position);
    }

    int remaining() {
        return bytes.remaining();
    }

    private ByteBuffer requireRemaining(long count) {
        if (bytes.remaining() < count) {
            throw new BadTermException("it ends in the middle of a term");
        }
        return bytes;
    }

    /** Returns the next byte without consuming it, or -1 at the end. */
    int peek() {
        return bytes.hasRemaining() ? bytes.get(bytes.position()) & 0xFF : -1;
    }

    int u8() {
        return requireRemaining(1).get() & 0xFF;
    }

    int u16() {
        return requireRemaining(Short.BYTES).getChar();
    }

    int i32() {
        return requireRemaining(Integer.BYTES).getInt();
    }

    long u32() {
        return Integer.toUnsignedLong(i32());
    }

    long i64() {
        return requireRemaining(Long.BYTES).getLong();
    }

    /**
     * Reads the number of elements that follow. Each element takes at least one byte, so a count above the remaining
     * bytes is refused.
     */
    int readCount() {
        long count = u32();
        requireRemaining(count);
        return (int) count;
    }

    void skip(int count) {
        requireRemaining(count).position(bytes.position() + count);
    }

    /**
     * Overwrites the four-byte size at {@code start} with the number of bytes that have been read since that position.
     */
    void correctSizeAt(int start) {
        bytes.putInt(start, position() - start);
    }

    byte[] readBytes(int count) {
        int start = position();
        skip(count);
        return bytesSince(start);
    }

    byte[] bytesSince(int start) {
        chargeHeap(position() - start);
        byte[] copy = new byte[position() - start];
        bytes.get(start, copy);
        return copy;
    }

    /**
     * Replaces the remaining bytes with their decompressed form. The buffer grows as data is inflated, because the
     * declared size cannot be trusted.
     */
    void decompress() {
        long size = u32();
        if (size > maxSize) {
            throw new BadTermException("it would be " + size + " bytes once decompressed, and the limit is " + maxSize);
        }
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(bytes);
            byte[] plain = new byte[(int) Math.min(size + 1, 1 << 16)];
            int filled = 0;
            while (!inflater.finished() && filled <= size) {
                plain = filled < plain.length ? plain : Arrays.copyOf(plain, (int) Math.min(size + 1, 2L * filled));
                int more = inflater.inflate(plain, filled, plain.length - filled);
                if (more == 0 && !inflater.finished()) {
                    throw new BadTermException("its compressed data ends too soon");
                }
                filled += more;
            }
            if (filled != size || bytes.hasRemaining()) {
                throw new BadTermException("its compressed data is not of the size that it claims");
            }
            bytes = ByteBuffer.wrap(plain, 0, filled);
        } catch (DataFormatException e) {
            throw new BadTermException("its compressed data is damaged: " + e.getMessage());
        } finally {
            inflater.end();
        }
    }
}
