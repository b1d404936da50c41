package io.actorboot.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class SendPacerTest {
    private final AtomicLong used = new AtomicLong();
    private final AtomicLong writerBacklog = new AtomicLong();
    private final SendPacer pacer = new SendPacer(400_000, used::addAndGet, writerBacklog::get);

    @Test
    void aSenderWaitsWhileTheWritersAreBehind() {
        writerBacklog.set(100_001);

        pacer.add(new byte[5_000], () -> writerBacklog.set(0));

        assertThat(writerBacklog).as("reset by the sender's wait").hasValue(0);
    }

    @Test
    void onlyLargeTextsAndByteArraysAreCounted() {
        assertThat(SendPacer.sizeOf(new byte[5_000])).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("x".repeat(5_000))).isEqualTo(5_000);
        assertThat(SendPacer.sizeOf("short")).isZero();
        assertThat(SendPacer.sizeOf(new long[5_000])).isZero();
    }

    @Test
    void bytesThatAreStuckDoNotHoldUpEverySend() {
        List<byte[]> messages = List.of(new byte[200_000], new byte[25_000], new byte[5_000]);
        AtomicInteger waits = new AtomicInteger();

        messages.forEach(message -> pacer.add(message, waits::incrementAndGet));

        assertThat(waits).hasValue(1);
        assertThat(pacer.isOverLimit()).isTrue();
        messages.forEach(pacer::remove);
        pacer.add(new byte[100_001], null);
        assertThat(pacer.isOverLimit()).as("after the stuck bytes have gone").isTrue();
    }

    @Test
    void aMessageCountsOnceInTheBudgetUntilItHasLeftEveryMailbox() {
        byte[] broadcast = new byte[300_000];
        pacer.add(broadcast, null);
        pacer.add(broadcast, () -> fail("a further copy takes no memory"));
        pacer.remove(broadcast);
        assertThat(used).hasValue(300_000);

        pacer.remove(broadcast);

        assertThat(used).hasValue(0);
    }
}
