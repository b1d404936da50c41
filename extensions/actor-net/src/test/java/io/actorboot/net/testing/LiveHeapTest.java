package io.actorboot.net.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.LiveHeap;
import java.lang.ref.Reference;
import java.util.Arrays;
import org.junit.jupiter.api.RepeatedTest;

/** It is in this module because the tests of the core run with another collector than all other tests. */
class LiveHeapTest {

    @RepeatedTest(4)
    void garbageBetweenOldObjectsIsNotCounted() {
        // Every fourth serial collection is thorough anyway. This one moves it to another place in each repetition.
        System.gc();
        byte[][] blocks = new byte[1_600][];
        Arrays.setAll(blocks, n -> new byte[10_000]);
        long withAll = LiveHeap.bytes();

        for (int n = 0; n < blocks.length; n += 2) {
            blocks[n] = null;
        }

        assertThat(withAll - LiveHeap.bytes()).isGreaterThan(4_000_000);
        Reference.reachabilityFence(blocks);
    }
}
