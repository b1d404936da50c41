package io.actorboot.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StripedCounterTest {

    private final StripedCounter counter = new StripedCounter();
    private final StripedCounter.Owners owners = new StripedCounter.Owners();

    @Test
    void aStripeHasOneOwnerUntilItIsReleased() {
        List<Integer> taken = IntStream.generate(owners::tryAcquire)
                .takeWhile(stripe -> stripe != StripedCounter.NO_STRIPE)
                .boxed()
                .toList();
        assertThat(taken).hasSizeGreaterThan(1).doesNotHaveDuplicates();

        owners.release(StripedCounter.NO_STRIPE);
        assertThat(owners.tryAcquire()).isEqualTo(StripedCounter.NO_STRIPE);
        owners.release(taken.getLast());
        assertThat(owners.tryAcquire()).isEqualTo(taken.getLast());
    }

    @Test
    void nothingIsLostWhileMoreThreadsThanStripesTakeTurns() {
        try (ExecutorService threads = Executors.newFixedThreadPool(80)) {
            for (int job = 0; job < 2_000; job++) {
                threads.execute(() -> {
                    int stripe = owners.tryAcquire();
                    for (int i = 0; i < 5_000; i++) {
                        counter.add(3, stripe);
                    }
                    owners.release(stripe);
                });
            }
        }

        assertThat(counter.sum()).isEqualTo(2_000 * 5_000 * 3);
    }
}
