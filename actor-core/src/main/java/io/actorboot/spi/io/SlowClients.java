package io.actorboot.spi.io;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/**
 * Makes room in the {@link IoMemory} by cutting off clients. A client is <em>stalled</em> if it has bytes to read, or a
 * message to finish, and moves next to nothing. The time for which the node itself did not read is not held against it.
 *
 * <ul>
 *   <li>While the budget is short or somebody is refused, a sweep runs every second and cuts off the stalled clients.
 *   <li>A message that many clients share is counted once, so their backlogs alone may never make the budget short.
 *       They still hold threads and socket buffers. If the backlogs add up to a short budget, the sweep runs too, but
 *       with more patience.
 *   <li>A client that the node does not read may be blocked in a write, and unable to read for that reason alone. Such
 *       clients are cut off only as far as they hold more than a quarter of the budget.
 *   <li>Above the whole budget, a writer cannot wait for a sweep. It cuts off clients at once, the stalled ones first.
 * </ul>
 */
final class SlowClients {
    private static final long SWEEP_INTERVAL = TimeUnit.SECONDS.toNanos(1);
    private static final long PATIENCE_WHEN_FULL = TimeUnit.SECONDS.toNanos(1);
    private static final long PATIENCE_WHEN_SHORT = TimeUnit.SECONDS.toNanos(2);
    private static final long PATIENCE_WHEN_SHARED = TimeUnit.SECONDS.toNanos(5);

    private final IoMemory memory;
    private final AtomicBoolean sweepIsDue = new AtomicBoolean();
    private final Queue<Runnable> unfinishedCutOffs = new ConcurrentLinkedQueue<>();
    private final LongAdder cutOff = new LongAdder();
    private volatile boolean refusedSinceSweep;

    /** Writers do not visit the accounts again below this use, if the last visit could not make room. */
    private volatile long nextVisitAt;

    SlowClients(IoMemory memory) {
        this.memory = memory;
    }

    long cutOffCount() {
        return cutOff.sum();
    }

    void cutOff(IoAccount account) {
        if (account.closeOnce()) {
            cutOff.increment();
            memory.warnShort("A client of " + account.route + " does not keep up, and is cut off");
            unfinishedCutOffs.add(account.cutOff);
            memory.executor.execute(this::finishCutOffs);
        }
    }

    void finishCutOffs() {
        for (Runnable next = unfinishedCutOffs.poll(); next != null; next = unfinishedCutOffs.poll()) {
            next.run();
        }
    }

    /** Is called after bytes were added that wait to be written. */
    void afterWrite() {
        long used = memory.used();
        if (used + memory.shared.savedBytes() >= memory.level(12)) {
            sweepSoon();
            if (used > Math.max(memory.limit(), nextVisitAt)) {
                cutOffLargestBacklogs();
            }
        }
    }

    /**
     * Cuts off clients until the budget is no longer short. After the stalled clients, a backlog weighs its size times
     * its age, so a client that keeps up comes last even if it has just been sent a large message.
     *
     * <p>Cutting off clients does not free the messages that wait for a handler, so a quarter of the budget is always
     * left for writing. The largest backlog that is moving comes on top of that, so a message that is larger than the
     * budget can still be sent.
     */
    private synchronized void cutOffLargestBacklogs() {
        if (memory.used() <= Math.max(memory.limit(), nextVisitAt)) {
            return;
        }
        long now = memory.time.nanoTime();
        List<Backlog> backlogs = new ArrayList<>();
        long unshared = 0;
        long largestMoving = 0;
        for (IoAccount account : memory.accounts) {
            Backlog backlog = account.backlog(now, PATIENCE_WHEN_FULL);
            if (backlog.bytes() > 0) {
                backlogs.add(backlog);
                unshared += backlog.unshared();
                largestMoving = Math.max(largestMoving, backlog.isStalled() ? 0 : backlog.bytes());
            }
        }
        backlogs.sort(Backlog.WORST_FIRST);
        for (Backlog backlog : backlogs) {
            long allowed = memory.limit() / 4 + (backlog.isStalled() ? 0 : largestMoving);
            if (!memory.isShort() || unshared + memory.shared.bytes() <= allowed) {
                break;
            }
            unshared -= backlog.unshared();
            cutOff(backlog.account());
        }
        nextVisitAt = memory.used() > memory.limit() ? memory.used() + memory.limit() / 16 : 0;
    }

    void sweepAfterRefusal() {
        refusedSinceSweep = true;
        sweepSoon();
    }

    void sweepSoon() {
        if (!sweepIsDue.get() && sweepIsDue.compareAndSet(false, true)) {
            memory.time.schedule(SWEEP_INTERVAL, () -> memory.executor.execute(this::sweep));
        }
    }

    private synchronized void sweep() {
        try {
            boolean roomIsWanted = refusedSinceSweep || memory.isShort();
            refusedSinceSweep = false;
            nextVisitAt = 0;
            memory.measureCongestion();
            cutOffStalledTurn();

            if (roomIsWanted || backlogsAreLarge()) {
                long now = memory.time.nanoTime();
                long patience = roomIsWanted ? PATIENCE_WHEN_SHORT : PATIENCE_WHEN_SHARED;
                Map<Boolean, List<IoAccount>> stalled = memory.accounts.stream()
                        .filter(account -> account.isStalled(now, patience))
                        .collect(Collectors.partitioningBy(IoAccount::isPaused));
                cutOffLargest(requireNonNull(stalled.get(false)), memory.limit() / 256);
                cutOffLargest(requireNonNull(stalled.get(true)), memory.limit() / 4);
            }
            memory.readers.sweep();
        } finally {
            sweepIsDue.set(false);
            if (memory.readers.anyPaused() || refusedSinceSweep || backlogsAreLarge()) {
                sweepSoon();
            }
        }
    }

    private boolean backlogsAreLarge() {
        return memory.used() + memory.shared.savedBytes() >= memory.level(12);
    }

    private void cutOffStalledTurn() {
        IoAccount holder = memory.readers.turn();
        if (holder != null
                && holder.isStalledInMessage(memory.time.nanoTime(), PATIENCE_WHEN_SHORT)
                && memory.readers.anyWaitsForTurn()) {
            cutOff(holder);
        }
    }

    /** Cuts off the clients that hold the most, until the others together hold no more than {@code allowed}. */
    private void cutOffLargest(List<IoAccount> accounts, long allowed) {
        record Holding(IoAccount account, long bytes) {}
        List<Holding> holdings = accounts.stream()
                .map(account -> new Holding(account, account.freedByClosing()))
                .sorted(Comparator.comparingLong(Holding::bytes).reversed())
                .toList();
        long left = holdings.stream().mapToLong(Holding::bytes).sum();
        int count = 0;
        while (left > allowed) {
            Holding largest = holdings.get(count++);
            left -= largest.bytes();
            cutOff(largest.account());
        }
    }

    /**
     * What waits to be written to one client.
     *
     * @param account the client's account
     * @param bytes all the bytes that wait
     * @param unshared those of them that no other client can share
     * @param age the time since the client last had nothing to read
     * @param isStalled whether the client has stopped reading
     */
    record Backlog(IoAccount account, long bytes, long unshared, long age, boolean isStalled) {
        static final Comparator<Backlog> WORST_FIRST = Comparator.comparing(Backlog::isStalled)
                .thenComparingDouble(backlog -> (double) backlog.bytes() * (backlog.age() + 1))
                .reversed();
    }
}
