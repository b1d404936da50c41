package io.actorboot.internal.scheduler;

import io.actorboot.internal.timer.OutOfMemory;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The shared queue, from which any runner may take a task. On a machine with many cores it is split into stripes, so
 * that the runners do not all write to one cache line.
 *
 * <p>A task goes to a random stripe. A poll starts at a random stripe and tries every stripe. So tasks leave roughly in
 * the order of their arrival, no stripe starves, and a poll that finds nothing has seen each stripe empty.
 *
 * <p>The tasks that have priority wait in one more queue. It is tried first, except during every eighth tick.
 * So the other tasks keep a share of the time, however long the turns of the tasks with priority are.
 */
final class RunQueue {

    private final IntSupplier tick;
    private final Stripe[] stripes;
    private final Stripe priority = new Stripe();

    /** The number of stripes is a power of two. */
    RunQueue(int count, IntSupplier tick) {
        this.tick = tick;
        stripes = new Stripe[count];
        Arrays.setAll(stripes, unused -> new Stripe());
    }

    /** Adds the task, and waits for memory if that is needed, because nothing would submit the task again. */
    void offer(Task task) {
        Task rest = task;
        for (; rest instanceof LifoBatch batch; rest = batch.below) {
            offer(batch.top);
        }
        while (true) {
            try {
                (rest.hasPriority() ? priority : stripes[anyStripe()]).offer(rest);
                return;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        }
    }

    @Nullable
    Task poll() {
        if (priority.isEmpty()) {
            return pollStripes();
        }
        Task task = (tick.getAsInt() & 7) == 7 ? pollStripes() : null;
        task = task == null ? priority.poll() : task;
        return task == null ? pollStripes() : task;
    }

    private @Nullable Task pollStripes() {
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
        return priority.isEmpty();
    }

    Stream<Task> stream() {
        return Stream.concat(priority.stream(), Arrays.stream(stripes).flatMap(Queue::stream));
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
