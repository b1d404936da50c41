package io.actorboot.spring.internal.web;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Joins the parts of a body or a message. It grows in chunks, so it takes little more memory than its bytes. */
final class ByteAccumulator {

    private static final int LARGEST_CHUNK = 32 << 10;

    private final List<ByteBuffer> chunks = new ArrayList<>(1);
    private int size;

    /** If exactly {@code expected} bytes are added, they are never copied again. */
    ByteAccumulator(int expected) {
        chunks.add(ByteBuffer.allocate(expected));
    }

    int size() {
        return size;
    }

    void add(ByteBuffer part) {
        while (part.hasRemaining()) {
            if (!chunks.getLast().hasRemaining()) {
                chunks.add(ByteBuffer.allocate(Math.min(Math.max(size, part.remaining()), LARGEST_CHUNK)));
            }
            int length = Math.min(part.remaining(), chunks.getLast().remaining());
            chunks.getLast().put(part.slice(part.position(), length));
            part.position(part.position() + length);
            size += length;
        }
    }

    @SuppressWarnings("ByteBufferBackingArray") // every chunk is allocated here, so it starts at offset zero
    byte[] toArray() {
        if (chunks.getFirst().capacity() == size) {
            return chunks.getFirst().array();
        }
        ByteBuffer whole = ByteBuffer.allocate(size);
        chunks.forEach(chunk -> whole.put(chunk.array(), 0, chunk.position()));
        return whole.array();
    }
}
