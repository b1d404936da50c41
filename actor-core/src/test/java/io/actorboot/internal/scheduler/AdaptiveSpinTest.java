package io.actorboot.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class AdaptiveSpinTest {

    private static final long SPIN = 3_000;
    private static final long LOOK = 10;

    private final AtomicLong clock = new AtomicLong(Long.MAX_VALUE - 1_000_000);
    private final AdaptiveSpin spin = new AdaptiveSpin(SPIN, clock::get);

    /** Returns how long the spin lasted when the condition takes the given time to become true. */
    private long spinFor(long nanos) {
        long began = clock.get();
        spin.spinUntil(() -> clock.addAndGet(LOOK) - began >= nanos);
        return clock.get() - began;
    }

    @Test
    void itSpinsUntilTheConditionHoldsButNoLongerThanItsLimit() {
        assertThat(spin.spinUntil(() -> clock.addAndGet(LOOK) % 7 == 0)).isTrue();
        assertThat(spinFor(1_000)).isEqualTo(1_000);
        assertThat(spinFor(1_000_000)).isBetween(SPIN, SPIN + 500);
    }

    @Test
    void spinsThatNeverPayTakeAThousandthOfTheTime() {
        long spun = 0;
        for (int n = 0; n < 100_000; n++) {
            spun += spinFor(1_000_000);
            clock.addAndGet(10_000);
        }
        assertThat(spun).isBetween(500_000L, 1_000_000L);
    }

    @Test
    void itSpinsAgainOnceThatPays() {
        for (int n = 0; n < 30; n++) {
            clock.addAndGet(AdaptiveSpin.MAX_PAUSE_NANOS);
            spinFor(1_000_000);
        }
        assertThat(spinFor(100)).isZero();
        clock.addAndGet(AdaptiveSpin.MAX_PAUSE_NANOS);
        for (int n = 0; n < 100; n++) {
            assertThat(spinFor(100)).isEqualTo(100);
        }
        spinFor(1_000_000);
        clock.addAndGet(SPIN);
        assertThat(spinFor(100)).isEqualTo(100);
    }

    @Test
    void withNoTimeToSpinItNeverLooks() {
        AtomicInteger looks = new AtomicInteger();
        assertThat(new AdaptiveSpin(0, clock::get).spinUntil(() -> looks.incrementAndGet() > 0))
                .isFalse();
        assertThat(looks).hasValue(0);
    }
}
