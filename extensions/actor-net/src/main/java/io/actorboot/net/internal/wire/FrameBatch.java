package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.spi.TimeSource;
import java.util.Arrays;

/** Complete frames that are written to a pipe together. */
public final class FrameBatch {

    public final ByteWriter bytes = new ByteWriter(512);

    private int[] callOffsets = new int[4];
    private int callCount;

    /**
     * Records the offset of a call's header, so that its deadline can be converted just before the batch is written.
     */
    void markCall(int offset) {
        if (callCount == callOffsets.length) {
            callOffsets = Arrays.copyOf(callOffsets, 2 * callCount);
        }
        callOffsets[callCount++] = offset;
    }

    void convertDeadlines(TimeSource time) {
        long now = callCount == 0 ? 0 : time.nanoTime();
        for (int i = 0; i < callCount; i++) {
            PacketHeaders.convertDeadline(bytes.array(), callOffsets[i], now);
        }
    }

    void clear() {
        bytes.clear();
        callCount = 0;
    }
}
