package io.actorboot.spi.io;

import io.actorboot.spi.TimeSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The node's one budget for the bytes that it holds for clients and sockets. Each client has an {@link IoAccount},
 * which says what the node holds for it. Safe on any thread.
 *
 * <p>The node can refuse to read, but it cannot refuse what an actor sends to a client. So the budget is defended in
 * steps, by how much of it is in use:
 *
 * <ol>
 *   <li>Above three quarters, the budget is <em>short</em>. Large requests are refused, and the node stops reading from
 *       clients for which it already holds something.
 *   <li>Above seven eighths, all requests are refused, and all reading stops. The eighth between the two steps serves
 *       the clients that keep up.
 *   <li>Above the whole budget, the clients that have the most waiting to be written are cut off at once.
 * </ol>
 *
 * <p>While the budget is short or somebody is refused, a sweep runs every two seconds. It cuts off the clients that are
 * too slow to free their bytes soon, because they have stopped reading or have stopped in the middle of a message.
 *
 * <p>Readers that each hold a part of a message could wait for each other for ever. So one of them at a time has the
 * <em>turn</em>, and may read to the end of its message however much is in use. The budget can therefore be exceeded by
 * one message, and a message that is larger than the whole budget can still be received.
 *
 * <p>This object's lock is taken before an account's lock. No callback runs under either of them.
 */
public final class IoMemory {
    /** A request of at most this size is still accepted while the budget is short. */
    private static final long SMALL_REQUEST = 64 << 10;

    private static final long SWEEP_INTERVAL = TimeUnit.SECONDS.toNanos(2);
    private static final long WARNING_INTERVAL = TimeUnit.SECONDS.toNanos(10);

    final TimeSource time;

    private final long limit;
    private final long shortAt;
    private final long fullAt;
    private final Executor executor;
    private final Logger log;
    private final AtomicLong used = new AtomicLong();
    private final Set<IoAccount> accounts = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean sweepScheduled = new AtomicBoolean();
    private final AtomicLong nextWarning;
    private final LongAdder refused = new LongAdder();
    private final LongAdder cutOff = new LongAdder();

    /** The readers that wait for room, the longest waiting first. Guarded by this object's lock. */
    private final Set<IoAccount> paused = new LinkedHashSet<>();

    private volatile boolean anyPaused;
    private volatile @Nullable IoAccount turn;

    /** Makes a budget of {@code limit} bytes. The executor runs the accounts' callbacks. */
    public IoMemory(long limit, TimeSource time, Executor executor, Logger log) {
        this.limit = limit;
        this.shortAt = limit - limit / 4;
        this.fullAt = limit - limit / 8;
        this.time = time;
        this.executor = executor;
        this.log = log;
        this.nextWarning = new AtomicLong(time.nanoTime());
    }

    /**
     * Opens the account of a client. The caller must close it.
     *
     * @param route names the route or the socket in warnings
     * @param cutOff ends the connection at once and drops its buffers. It runs at most once, outside every lock
     */
    public IoAccount open(String route, Runnable cutOff) {
        IoAccount account = new IoAccount(this, route, cutOff);
        accounts.add(account);
        return account;
    }

    /** Returns the size of the budget in bytes. */
    public long limit() {
        return limit;
    }

    /** Returns how many bytes are in use. */
    public long used() {
        return used.get();
    }

    /** Returns how many requests, connections and datagrams have been refused for lack of room. */
    public long refusedCount() {
        return refused.sum();
    }

    /** Returns how many clients have been cut off to make room. */
    public long cutOffCount() {
        return cutOff.sum();
    }

    /** Returns whether there is room for a new client or request. A refusal is counted and reported. */
    public boolean admits(String route) {
        return used.get() < fullAt || refuse(route);
    }

    /** Takes the bytes if there is room. A request that is larger than the budget is accepted when little is in use. */
    boolean tryTake(long bytes, String route) {
        long ceiling = bytes <= SMALL_REQUEST ? fullAt : shortAt;
        for (long before = used.get(); before + bytes <= ceiling || before <= limit / 8; before = used.get()) {
            if (used.compareAndSet(before, before + bytes)) {
                return true;
            }
        }
        return refuse(route);
    }

    private boolean refuse(String route) {
        refused.increment();
        warn("Requests to " + route + " are refused");
        sweepSoon();
        return false;
    }

    /** Takes the bytes whether or not there is room. */
    void take(long bytes) {
        if (used.addAndGet(bytes) > shortAt) {
            sweepSoon();
        }
    }

    /** Takes bytes that wait to be written, and cuts off other clients if the budget was already used up. */
    void takeForWriting(long bytes) {
        long before = used.getAndAdd(bytes);
        if (before + bytes > shortAt) {
            sweepSoon();
            if (before > limit) {
                cutOffLargestBacklogs();
            }
        }
    }

    void release(long bytes) {
        long left = used.addAndGet(-bytes);
        // A reader sets "anyPaused" and then reads "used", so one of the two threads sees the other's write.
        if (anyPaused && left < shortAt) {
            resumeAll();
        }
    }

    boolean mayRead(IoAccount account, Runnable whenRoom) {
        if (hasRoomFor(account)) {
            return true;
        }
        synchronized (this) {
            anyPaused = true;
            if (turn == null && account.needsTurn()) {
                turn = account;
            }
            if (hasRoomFor(account) || !account.pause(whenRoom)) {
                return true;
            }
            paused.add(account);
        }
        warn("Reading from " + account.route + " is paused");
        sweepSoon();
        return false;
    }

    private boolean hasRoomFor(IoAccount account) {
        long now = used.get();
        return now < shortAt || turn == account || (now < fullAt && account.isEmpty());
    }

    private void resumeAll() {
        List<IoAccount> resumed;
        synchronized (this) {
            resumed = List.copyOf(paused);
            paused.clear();
            anyPaused = false;
        }
        resumed.forEach(this::resume);
    }

    private void resume(IoAccount account) {
        Runnable whenRoom = account.resume();
        if (whenRoom != null) {
            executor.execute(whenRoom);
        }
    }

    /** Passes the turn on, if the account has it. It is called when the account's message has been handled. */
    void endTurn(IoAccount account) {
        if (turn == account) {
            passTurn(account);
        }
    }

    private void passTurn(@Nullable IoAccount from) {
        IoAccount next;
        synchronized (this) {
            if (turn != from) {
                return;
            }
            next = paused.stream().filter(IoAccount::needsTurn).findFirst().orElse(null);
            paused.remove(next);
            turn = next;
        }
        if (next != null) {
            resume(next);
        }
    }

    void closed(IoAccount account) {
        accounts.remove(account);
        if (anyPaused) {
            synchronized (this) {
                paused.remove(account);
            }
        }
    }

    /**
     * Cuts off clients until the budget is no longer short. A backlog weighs its size times its age, so a client that
     * keeps up comes last, even if it has just been sent a large message. A quarter of the budget is always left for
     * writing, because cutting off clients does not free the messages that wait for a handler.
     */
    private void cutOffLargestBacklogs() {
        List<IoAccount> victims = new ArrayList<>();
        long freed = 0;
        synchronized (this) {
            if (used.get() <= limit) {
                return;
            }
            long now = time.nanoTime();
            List<Candidate> candidates = new ArrayList<>();
            long unsent = 0;
            for (IoAccount account : accounts) {
                long bytes = account.unsent();
                if (bytes > 0) {
                    unsent += bytes;
                    candidates.add(new Candidate(account, bytes, (double) bytes * (account.backlogAge(now) + 1)));
                }
            }
            candidates.sort(Candidate.HEAVIEST_FIRST);
            for (Candidate candidate : candidates) {
                if (used.get() <= shortAt || unsent - freed <= limit / 4) {
                    break;
                }
                // The bytes are released under the lock, so that other writers do not cut off further clients.
                used.addAndGet(-candidate.account.markClosed());
                freed += candidate.bytes;
                victims.add(candidate.account);
            }
        }
        victims.forEach(this::cutOff);
    }

    private void cutOff(IoAccount account) {
        cutOff.increment();
        warn("A client of " + account.route + " does not keep up, and is cut off");
        account.close();
        executor.execute(account.cutOff);
    }

    private void sweepSoon() {
        if (!sweepScheduled.get() && sweepScheduled.compareAndSet(false, true)) {
            accounts.forEach(IoAccount::beginSweepInterval);
            time.schedule(SWEEP_INTERVAL, () -> executor.execute(this::sweep));
        }
    }

    private void sweep() {
        try {
            List<Candidate> slow = new ArrayList<>();
            for (IoAccount account : accounts) {
                long bytes = account.heldIfTooSlow();
                if (bytes > 0) {
                    slow.add(new Candidate(account, bytes, (double) bytes));
                }
            }
            slow.sort(Candidate.HEAVIEST_FIRST);
            for (Candidate candidate : slow) {
                if (used.get() > limit / 2) {
                    cutOff(candidate.account);
                }
            }
            passTurn(null);
        } finally {
            sweepScheduled.set(false);
        }
        if (used.get() > shortAt) {
            sweepSoon();
        }
    }

    private void warn(String what) {
        long now = time.nanoTime();
        long due = nextWarning.get();
        if (now - due >= 0 && nextWarning.compareAndSet(due, now + WARNING_INTERVAL)) {
            executor.execute(() -> log.warn(
                    "{}, because the node's memory for clients and sockets is short. Its limit is {} bytes, and"
                            + " actor.node.io-memory sets it. So far, {} requests were refused and {} clients were cut off.",
                    what, limit, refused.sum(), cutOff.sum()));
        }
    }

    private record Candidate(IoAccount account, long bytes, double weight) {
        static final Comparator<Candidate> HEAVIEST_FIRST =
                Comparator.comparingDouble(Candidate::weight).reversed();
    }
}
