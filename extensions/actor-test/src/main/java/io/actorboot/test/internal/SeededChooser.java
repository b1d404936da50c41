package io.actorboot.test.internal;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * Chooses the next step at random, repeatably for a given seed.
 *
 * <p>Each owner of steps has a weight that changes from time to time, so that one process can fall far behind the
 * others. With equal weights, an order that needs ten steps of one process before one step of another process would
 * occur only once in a thousand runs.
 */
final class SeededChooser {
    private static final int WEIGHT_BITS = 8;
    private static final int CHOICES_PER_WEIGHT_CHANGE = 16;

    private final RandomGenerator random;
    private final IdentityHashMap<Object, Long> weights = new IdentityHashMap<>();

    SeededChooser(long seed) {
        this.random = new SplittableRandom(seed);
    }

    Step choose(List<Step> ready) {
        long total = 0;
        Step chosen = ready.getFirst();
        for (Step step : ready) {
            long weight = weights.computeIfAbsent(step.owner(), owner -> 1L << random.nextInt(WEIGHT_BITS));
            total += weight;
            if (random.nextLong(total) < weight) {
                chosen = step;
            }
        }
        if (random.nextInt(CHOICES_PER_WEIGHT_CHANGE) == 0) {
            weights.remove(ready.get(random.nextInt(ready.size())).owner());
        }
        return chosen;
    }
}
