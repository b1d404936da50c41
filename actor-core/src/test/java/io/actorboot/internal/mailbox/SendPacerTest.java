package io.actorboot.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SendPacerTest {
    private final SendPacer pacer = new SendPacer(1_000);

    @Test
    void onlyLargeTextsAndByteArraysAreCounted() {
        assertThat(SendPacer.sizeOf(new byte[5_000])).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("x".repeat(5_000))).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("short")).isZero();
        assertThat(SendPacer.sizeOf(new long[5_000])).isZero();
    }

    @Test
    void bytesThatAreStuckDoNotHoldUpEverySend() {
        pacer.add(2_000);
        assertThat(pacer.isOverLimit()).isTrue();

        pacer.awaitRoom();

        pacer.add(250);
        assertThat(pacer.isOverLimit()).isFalse();
        pacer.add(1);
        assertThat(pacer.isOverLimit()).isTrue();
        pacer.add(-2_251);
        pacer.add(1_001);
        assertThat(pacer.isOverLimit()).as("after the stuck bytes have gone").isTrue();
    }
}
