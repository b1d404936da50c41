package io.actorboot.internal.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the limit against simulated starts, in simulated time. */
class StartLimitTest {
    private static final long MS = 1_000_000;
    private static final long TIMEOUT = 5_000 * MS;
    private static final int MAX = 11_000;

    /** A burst of keys. Each start first waits for its own delay, and then runs its query on a pool of ten. */
    private static final class Burst {
        IntToLongFunction delay = key -> 0;
        IntToLongFunction query = key -> 0;
        long poolReadyAt;

        long now;
        int timedOut;
        int mostRunning;

        /** How long the last query but a thousand had to wait for a connection. */
        long lateWait;

        private record Running(long endsAt, StartLimit.Sample sample) {}

        Burst run(int keys) {
            StartLimit limit = new StartLimit(MAX, TIMEOUT, 0);
            PriorityQueue<Running> running = new PriorityQueue<>(Comparator.comparingLong(Running::endsAt));
            PriorityQueue<Long> connections = new PriorityQueue<>();
            for (int i = 0; i < 10; i++) {
                connections.add(poolReadyAt);
            }
            for (int next = 0; next < keys || !running.isEmpty(); ) {
                for (; next < keys && running.size() < limit.get(); next++) {
                    long endsAt = now + delay.applyAsLong(next);
                    long work = query.applyAsLong(next);
                    long begins = Math.max(endsAt, connections.element());
                    lateWait = next == keys - 1_000 ? begins - endsAt : lateWait;
                    if (work > 0 && begins < now + TIMEOUT) {
                        connections.remove();
                        connections.add(begins + work);
                    }
                    endsAt = Math.min(work > 0 ? begins + work : endsAt, now + TIMEOUT);
                    running.add(new Running(endsAt, limit.began(now, running.size() + 1)));
                }
                mostRunning = Math.max(mostRunning, running.size());
                if (running.element().endsAt > now + 20 * MS) {
                    now += 20 * MS;
                    limit.growIfStalled(now);
                } else {
                    Running done = running.remove();
                    now = done.endsAt;
                    timedOut += now - done.sample.began() >= TIMEOUT ? 1 : 0;
                    limit.ended(done.sample, now, next < keys);
                }
            }
            return this;
        }
    }

    @ParameterizedTest
    @CsvSource({"100000, 2, 0", "100000, 2, 1500", "20000, 20, 0", "5000, 80, 0"})
    void startsThatShareAPoolKeepItBusyAndItsQueueShort(int keys, int queryMillis, int poolReadyMillis) {
        Burst burst = new Burst();
        burst.query = key -> queryMillis * MS;
        burst.poolReadyAt = poolReadyMillis * MS;

        burst.run(keys);

        assertThat(burst.timedOut).isZero();
        assertThat(burst.now).isLessThan(burst.poolReadyAt + (long) (1.02 * keys * queryMillis * MS / 10));
        assertThat(burst.lateWait).isLessThan(300 * MS);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 500, 1_000})
    void verySlowQueriesTimeOutOnlyUntilTheirPaceIsKnown(int queryMillis) {
        Burst few = new Burst();
        few.query = key -> queryMillis * MS;
        Burst many = new Burst();
        many.query = few.query;

        assertThat(many.run(50_000).timedOut)
                .isEqualTo(few.run(20_000).timedOut)
                .isLessThanOrEqualTo(MAX);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 50, 500, 1_500, 4_000})
    void startsThatOnlyWaitAreAllServedWithinTheCallTimeout(int sleepMillis) {
        Burst burst = new Burst();
        burst.delay = key -> sleepMillis * MS;

        assertThat(burst.run(10_000).now).isLessThan(TIMEOUT);
    }

    @Test
    void quickStartsAmongSlowStartsDoNotShrinkTheLimit() {
        Random random = new Random(1);
        Burst mixed = new Burst();
        mixed.delay = key -> random.nextBoolean() ? 0 : random.nextLong(1_000) * MS;
        Burst quickFirst = new Burst();
        quickFirst.delay = key -> key < 10_000 ? MS : 500 * MS;

        assertThat(mixed.run(10_000).now).isLessThan(TIMEOUT);
        assertThat(quickFirst.run(20_000).now).isLessThan(TIMEOUT);
    }

    @Test
    void aFewStartsThatHangDoNotSlowTheOthers() {
        Burst burst = new Burst();
        burst.delay = key -> key % 100 == 0 ? TIMEOUT : 500 * MS;

        burst.run(300_000);

        assertThat(burst.timedOut).isEqualTo(3_000);
        assertThat(burst.now).isLessThan(2 * 300_000L * 500 * MS / MAX + TIMEOUT);
    }

    @Test
    void whenEveryStartHangsOnlyAFewRunAtOnceAfterTheFirstTimeout() {
        Burst burst = new Burst();
        burst.delay = key -> TIMEOUT;

        burst.run(MAX + 10 * StartLimit.MIN);

        assertThat(burst.mostRunning).isEqualTo(MAX);
        assertThat(burst.now).isGreaterThan(10 * TIMEOUT);
    }
}
