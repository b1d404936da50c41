package io.actorboot.spi.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.ManualTime;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;

class SendPacerTest {
    private final IoMemory memory = new IoMemory(4_000, new ManualTime(), Runnable::run, NOPLogger.NOP_LOGGER);
    private final SendPacer pacer = memory.pacer;

    @Test
    void onlyLargeTextsAndByteArraysAreCounted() {
        assertThat(SendPacer.sizeOf(new byte[5_000])).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("x".repeat(5_000))).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("short")).isZero();
        assertThat(SendPacer.sizeOf(new long[5_000])).isZero();
    }

    @Test
    void bytesThatAreStuckDoNotHoldUpEverySend() {
        pacer.add(2_000, false);
        assertThat(pacer.isOverLimit()).isTrue();

        pacer.add(250, true);
        assertThat(pacer.isOverLimit()).isFalse();
        pacer.add(1, false);
        assertThat(pacer.isOverLimit()).isTrue();
        pacer.remove(2_251);
        pacer.add(1_001, false);
        assertThat(pacer.isOverLimit()).as("after the stuck bytes have gone").isTrue();
    }

    @Test
    void aMessageCountsInTheBudgetUntilItIsRemoved() {
        pacer.add(3_600, false);
        assertThat(memory.admits("/a")).isFalse();

        pacer.remove(3_600);

        assertThat(memory.used()).isZero();
    }
}
