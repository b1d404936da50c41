package io.actorboot.test.internal;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * Draws the next step from a seed. Each owner has a weight that changes now and then, so that one process can fall
 * far behind the others. With even odds, an order that needs ten steps of one process before one of another would come
 * up once in a thousand runs.
 */
final class Lottery {
    private static final int WEIGHT_BITS = 8;
    private static final int DRAWS_PER_WEIGHT = 16;

    private final RandomGenerator random;
    private final IdentityHashMap<Object, Long> weights = new IdentityHashMap<>();

    Lottery(long seed) {
        this.random = new SplittableRandom(seed);
    }

    Step draw(List<Step> ready) {
        long total = 0;
        Step drawn = ready.getFirst();
        for (Step step : ready) {
            long weight = weights.computeIfAbsent(step.owner(), owner -> 1L << random.nextInt(WEIGHT_BITS));
            total += weight;
            if (random.nextLong(total) < weight) {
                drawn = step;
            }
        }
        if (random.nextInt(DRAWS_PER_WEIGHT) == 0) {
            weights.remove(ready.get(random.nextInt(ready.size())).owner());
        }
        return drawn;
    }
}
