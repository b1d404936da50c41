package io.actorboot.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class SendPacerTest {
    private final AtomicLong used = new AtomicLong();
    private final SendPacer pacer = new SendPacer(4_000, used::addAndGet);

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
        assertThat(used).hasValue(3_600);

        pacer.remove(3_600);

        assertThat(used).hasValue(0);
    }
}
