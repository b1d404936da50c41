package io.actorboot.internal.scheduler;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that any runner may take. On many cores it is many queues, so that no one cache line is touched by all.
 *
 * <p>A task goes to a stripe chosen at random, and a search begins at one chosen at random and goes through them all.
 * So the order is roughly that of arrival, no stripe starves, and a search that finds nothing has seen each one empty.
 */
final class RunQueue {

    private final Stripe[] stripes;

    /** The number of stripes is a power of two. */
    RunQueue(int count) {
        stripes = new Stripe[count];
        Arrays.setAll(stripes, unused -> new Stripe());
    }

    void offer(Task task) {
        if (task instanceof LifoBatch) {
            task.forEach(this::offer);
        } else {
            stripes[anyStripe()].offer(task);
        }
    }

    @Nullable
    Task poll() {
        int first = anyStripe();
        for (int i = 0; i < stripes.length; i++) {
            Task task = stripes[first ^ i].poll();
            if (task != null) {
                return task;
            }
        }
        return null;
    }

    boolean isEmpty() {
        for (Stripe stripe : stripes) {
            if (!stripe.isEmpty()) {
                return false;
            }
        }
        return true;
    }

    Stream<Task> stream() {
        return Arrays.stream(stripes).flatMap(Queue::stream);
    }

    private int anyStripe() {
        return stripes.length == 1 ? 0 : ThreadLocalRandom.current().nextInt() & (stripes.length - 1);
    }

    @SuppressWarnings({"serial", "unused"}) // the fields keep two stripes off one cache line
    private static final class Stripe extends ConcurrentLinkedQueue<Task> {
        private long pad1;
        private long pad2;
        private long pad3;
        private long pad4;
        private long pad5;
        private long pad6;
        private long pad7;
    }
}
