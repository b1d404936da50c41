package io.actorboot.benchmarks;

import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Lets reminders fall due among many that wait. Each has an actor, or a task instance, of its own. */
final class ReminderLoad {

    private static final Queue<Long> LATENESS = new ConcurrentLinkedQueue<>();
    private static final AtomicInteger FIRED = new AtomicInteger();
    private static final long DAY = TimeUnit.DAYS.toMillis(1);

    private ReminderLoad() {}

    /** A handler calls this. */
    static void fired(long due) {
        LATENESS.add(System.currentTimeMillis() - due);
        FIRED.incrementAndGet();
    }

    /**
     * The order {@code waiting} adds reminders for a later day. {@code burst} makes reminders fall due at once, and
     * returns how many are done each second. {@code steady} makes one fall due each millisecond, and returns the 99th
     * percentile of their lateness in milliseconds.
     */
    static double run(Scheduler scheduler, List<String> order) throws InterruptedException {
        int count = Integer.parseInt(order.get(1));
        String prefix = UUID.randomUUID().toString().substring(0, 8);
        if (order.getFirst().equals("waiting")) {
            scheduler.insert(prefix, count, System.currentTimeMillis() + DAY, 1);
            return count;
        }
        boolean isBurst = order.getFirst().equals("burst");
        LATENESS.clear();
        FIRED.set(0);
        long due = System.currentTimeMillis() + 500 + count / 20;
        scheduler.insert(prefix, count, due, isBurst ? 0 : 1);
        long begin = Math.max(due, System.currentTimeMillis());
        Callers.await(() -> FIRED.get() >= count && scheduler.dueBefore(due + DAY / 2) == 0);
        long millis = System.currentTimeMillis() - begin;
        Callers.check(FIRED.get(), count);
        return isBurst
                ? count * 1e3 / (double) millis
                : (double) LATENESS.stream().sorted().toList().get(count * 99 / 100);
    }

    /** A contender. The rows are inserted with SQL, because that is much quicker than any API. */
    interface Scheduler {

        void insert(String prefix, int count, long firstDue, double millisApart);

        long dueBefore(long time);
    }
}
