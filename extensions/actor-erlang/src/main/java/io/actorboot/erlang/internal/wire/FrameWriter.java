package io.actorboot.erlang.internal.wire;

import io.actorboot.net.spi.Pipe;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongConsumer;

/** Splits messages into frames, and writes the frames in order as fast as the pipe accepts them. */
public final class FrameWriter {

    static final int VERSION = 131;
    static final int WHOLE = 68;
    static final int FIRST_FRAGMENT = 69;
    static final int NEXT_FRAGMENT = 70;

    private static final int FRAGMENT_SIZE = 1 << 16;
    private static final int MAX_HEADER_BYTES = 23;

    private final Pipe pipe;
    private final LongConsumer queued;
    private final Deque<ByteBuffer> frames = new ArrayDeque<>();
    private long lastSequence;
    private boolean isScheduled;

    /** {@code queued} is called with the number of bytes by which the queue grows or shrinks. */
    public FrameWriter(Pipe pipe, LongConsumer queued) {
        this.pipe = pipe;
        this.queued = queued;
    }

    public void tick() {
        add(ByteBuffer.allocate(Integer.BYTES).putInt(0));
    }

    /** The payload is empty if the control message has none. */
    public void write(byte[] control, byte[] payload) {
        int count = Math.max(1, Math.ceilDiv(payload.length, FRAGMENT_SIZE));
        long sequence = ++lastSequence;
        for (int index = 0; index < count; index++) {
            int start = index * FRAGMENT_SIZE;
            int length = Math.min(FRAGMENT_SIZE, payload.length - start);
            ByteBuffer frame = ByteBuffer.allocate(MAX_HEADER_BYTES + control.length + length)
                    .putInt(0)
                    .put((byte) VERSION);
            if (count == 1) {
                frame.put((byte) WHOLE);
            } else {
                frame.put((byte) (index == 0 ? FIRST_FRAGMENT : NEXT_FRAGMENT))
                        .putLong(sequence)
                        .putLong(count - index);
            }
            if (index == 0) {
                frame.put((byte) 0).put(control); // The number of atom cache references is 0.
            }
            frame.put(payload, start, length);
            add(frame.putInt(0, frame.position() - Integer.BYTES));
        }
    }

    private void add(ByteBuffer frame) {
        frames.add(frame);
        queued.accept(frame.position());
        if (!isScheduled) {
            // Drain after the tasks that are already waiting, so that their frames go out in the same write.
            isScheduled = true;
            pipe.execute(this::drain);
        }
    }

    public void drain() {
        isScheduled = false;
        while (!frames.isEmpty() && pipe.isWritable()) {
            ByteBuffer frame = frames.removeFirst();
            queued.accept(-frame.position());
            pipe.write(frame.array(), frame.arrayOffset(), frame.position());
        }
        pipe.flush();
    }

    /** Frees the frames that will never be written, without reporting them. */
    public void discard() {
        frames.clear();
    }
}
