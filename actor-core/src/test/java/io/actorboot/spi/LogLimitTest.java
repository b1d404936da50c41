package io.actorboot.spi;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.ManualTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LogLimitTest {

    private final ManualTime time = new ManualTime();
    private final List<Long> summaries = new ArrayList<>();

    private static long admittedOf(int events, LogLimit limit) {
        return IntStream.range(0, events).filter(any -> limit.admits()).count();
    }

    @Test
    void theEventsBeyondTheLimitAreSummarizedAtTheEndOfTheirWindow() {
        LogLimit limit = new LogLimit(time, 3, summaries::add);
        assertThat(admittedOf(2, limit)).isEqualTo(2);
        assertThat(time.delays()).isEmpty();
        time.advance(Duration.ofSeconds(9));

        assertThat(admittedOf(8, limit)).isOne();
        time.advance(Duration.ofSeconds(1));

        assertThat(summaries).containsExactly(7L);
        assertThat(admittedOf(8, limit)).isEqualTo(3);
    }

    @Test
    void withoutASummaryItNeedsNoTimer() {
        LogLimit limit = new LogLimit(time, 1);
        assertThat(admittedOf(5, limit)).isOne();
        assertThat(time.delays()).isEmpty();

        time.advance(LogLimit.WINDOW);

        assertThat(admittedOf(5, limit)).isOne();
    }

    @Test
    void aTextThatIsRepeatedDoesNotUseUpTheLimit() {
        LogLimit limit = new LogLimit(time, 2);

        assertThat(Stream.of("a", "a", "a", "b", "c").filter(limit::admitsOnce)).containsExactly("a", "b");

        time.advance(LogLimit.WINDOW);
        assertThat(limit.admitsOnce("a")).isTrue();
    }
}
