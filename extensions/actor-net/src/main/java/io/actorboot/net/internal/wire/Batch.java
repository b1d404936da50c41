package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.spi.TimeSource;
import java.util.Arrays;

/** Whole frames that are written together. */
public final class Batch {

    public final Bytes bytes = new Bytes(512);

    private int[] calls = new int[4];
    private int callCount;

    /** A call's header begins here. */
    void markCall(int at) {
        if (callCount == calls.length) {
            calls = Arrays.copyOf(calls, 2 * callCount);
        }
        calls[callCount++] = at;
    }

    void setTimesLeft(TimeSource time) {
        long now = callCount == 0 ? 0 : time.nanoTime();
        for (int i = 0; i < callCount; i++) {
            Headers.setTimeLeft(bytes.array(), calls[i], now);
        }
    }

    void clear() {
        bytes.clear();
        callCount = 0;
    }
}
