package io.actorboot.spi.io;

import io.actorboot.spi.LogLimit;
import io.actorboot.spi.TimeSource;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;

/**
 * The node's one budget for the bytes that it holds for clients and sockets. Each client has an {@link IoAccount},
 * which says what the node holds for it. Safe on any thread.
 *
 * <p>The node can refuse a request, and it can stop reading. It does so for the large users first, so that a client
 * that needs little still finds room. A route is <em>congested</em> while more than an eighth of the budget waits for
 * its handlers, and its clients stop earlier, so that one blocked handler does not stop the other routes:
 *
 * <table>
 *   <caption>The share of the budget up to which a client is served</caption>
 *   <tr><th></th><th>on a congested route</th><th>on another route</th></tr>
 *   <tr><th>a client that holds much</th><td>8/16</td><td>12/16, where the budget is <em>short</em></td></tr>
 *   <tr><th>a client that holds little</th><td>13/16</td><td>14/16</td></tr>
 * </table>
 *
 * <p>{@link PausedReaders} keeps the readers that must wait. The node cannot refuse what an actor sends to a client, so
 * {@link SlowClients} makes room for it by cutting off the clients that do not keep up.
 *
 * <p>The <em>overhead</em> of a connection is the memory that it takes even while it is idle. Overhead has a limit of
 * its own, because idle connections must not stop the busy ones, and because nothing but closing them frees it.
 *
 * <p>Locks are taken in the order {@code SlowClients}, {@code PausedReaders}, {@code IoAccount}. The accounts'
 * callbacks run outside every lock.
 */
public final class IoMemory {

    private static final int WARNINGS_PER_WINDOW = 10;

    final TimeSource time;
    final Executor executor;

    /** The accounts that are open, or that still have unhandled bytes. */
    final Set<IoAccount> accounts = ConcurrentHashMap.newKeySet();

    final PausedReaders readers = new PausedReaders(this);
    final SlowClients slowClients = new SlowClients(this);
    final SharedMessages shared = new SharedMessages();

    private final long limit;
    private final long sixteenth;
    private final long overheadLimit;
    private final long readOverdraft;
    private final Logger log;
    private final LogLimit warnings;
    private final AtomicLong used = new AtomicLong();
    private final AtomicLong overhead = new AtomicLong();
    private final AtomicLong writerBacklog = new AtomicLong();
    private final LongAdder refused = new LongAdder();
    private volatile Congestion congestion = new Congestion(0, 0, Set.of());

    /** Makes a budget of {@code limit} bytes. The executor runs the accounts' callbacks. */
    public IoMemory(long limit, TimeSource time, Executor executor, Logger log) {
        this(limit, Runtime.getRuntime().maxMemory(), time, executor, log);
    }

    IoMemory(long limit, long heap, TimeSource time, Executor executor, Logger log) {
        this.limit = limit;
        this.sixteenth = Math.max(1, limit / 16);
        this.overheadLimit = Math.max(limit, heap / 2);
        this.readOverdraft = heap / 6;
        this.time = time;
        this.executor = executor;
        this.log = log;

        this.warnings = new LogLimit(time, WARNINGS_PER_WINDOW);
    }

    /**
     * Opens the account of a client. The caller must close it.
     *
     * @param route names the route or the socket in warnings. Accounts with the same name are congested together
     * @param cutOff ends the connection at once and drops its buffers. It runs at most once, outside every lock,
     *     and must not block
     */
    public IoAccount open(String route, Runnable cutOff) {
        IoAccount account = new IoAccount(this, route, cutOff);
        accounts.add(account);
        return account;
    }

    /**
     * Runs the callbacks of the clients that have been cut off, which the executor would otherwise run later. Their
     * buffers no longer count, so a writer calls this before it makes more. The caller must hold no lock.
     */
    public void finishCutOffs() {
        slowClients.finishCutOffs();
    }

    /** Returns the size of the budget in bytes. */
    public long limit() {
        return limit;
    }

    /** Returns how many bytes of the budget are in use. */
    public long used() {
        return used.get();
    }

    /** Returns whether three quarters of the budget are in use. */
    public boolean isShort() {
        return used.get() >= level(12);
    }

    /** Returns the overhead of all open connections, in bytes. */
    public long overhead() {
        return overhead.get();
    }

    /** Returns how much overhead is allowed: half of the heap, or the size of the budget if that is more. */
    public long overheadLimit() {
        return overheadLimit;
    }

    /**
     * Returns how many bytes wait for one of the node's own writers, although their client has room. A message that
     * many clients share counts once for each of them.
     */
    public long writerBacklog() {
        return writerBacklog.get();
    }

    /** Adds to the {@link #writerBacklog()}, or with a negative number takes from it. */
    public void changeWriterBacklog(long bytes) {
        writerBacklog.addAndGet(bytes);
    }

    /** Returns how many requests, connections and datagrams have been refused for lack of room. */
    public long refusedCount() {
        return refused.sum();
    }

    /** Returns how many clients have been cut off to make room. */
    public long cutOffCount() {
        return slowClients.cutOffCount();
    }

    /** Returns whether the budget has room for a new client or datagram. A refusal is counted and reported. */
    public boolean admits(String route) {
        return fits(route, used.get(), true) || refuse(route);
    }

    /**
     * Returns whether a new connection with this overhead is accepted. A refusal is counted and reported. A route with
     * few connections may use half of what is left to requests, so that a flood of one route does not close the others.
     */
    public boolean admitsConnection(String route, long bytes) {
        return hasRoomForConnection(bytes)
                || (overhead.get() + bytes <= overheadLimit - overheadLimit / 16
                        && hasOverheadBelow(route, overheadLimit / 64 - bytes))
                || refuseOverhead(route);
    }

    private boolean hasOverheadBelow(String route, long bytes) {
        long left = bytes;
        for (Iterator<IoAccount> each = accounts.iterator(); left >= 0 && each.hasNext(); ) {
            IoAccount account = each.next();
            left -= account.route.equals(route) ? account.overhead() : 0;
        }
        return left >= 0;
    }

    /** Returns whether a connection with this overhead may stay open. An eighth of the limit is left to requests. */
    public boolean hasRoomForConnection(long bytes) {
        return overhead.get() + bytes <= overheadLimit - overheadLimit / 8;
    }

    /** Returns whether a request with this overhead may wait for its answer. A refusal is counted and reported. */
    public boolean admitsRequest(String route, long bytes) {
        return overhead.get() + bytes <= overheadLimit || refuseOverhead(route);
    }

    void addOverhead(long bytes) {
        overhead.addAndGet(bytes);
    }

    /** Returns the number of bytes that make so many sixteenths of the budget. */
    long level(int sixteenths) {
        return limit - sixteenth * (16 - sixteenths);
    }

    /** Applies the table above. The message that has the turn does not take the room of clients that need little. */
    boolean fits(String route, long total, boolean holdsLittle) {
        if (total < level(8)) {
            return true;
        }
        boolean congested = congestion().routes().contains(route);
        return holdsLittle
                ? total - readers.bytesOfTurn() < level(congested ? 13 : 14)
                : total < level(congested ? 8 : 12);
    }

    /**
     * Takes the bytes if there is room, and otherwise counts a refusal. A request that is larger than the budget is
     * accepted while the other clients use little.
     *
     * @param held how much the client has already
     */
    boolean tryTake(String route, long bytes, long held) {
        boolean little = held + bytes <= IoAccount.LITTLE;
        long before;
        do {
            before = used.get();
            if (!fits(route, before + bytes, little) && before - held > limit / 8) {
                return refuse(route);
            }
        } while (!used.compareAndSet(before, before + bytes));
        if (before + bytes >= level(12)) {
            slowClients.sweepSoon();
        }
        return true;
    }

    /** Adds to the bytes in use, whether or not there is room. A negative number releases bytes. */
    public void change(long bytes) {
        if (bytes == 0) {
            return;
        }
        long after = used.addAndGet(bytes);
        if (bytes > 0) {
            if (after >= level(12)) {
                slowClients.sweepSoon();
            }
        } else if (readers.anyPaused() && freeSixteenths(after) != freeSixteenths(after - bytes)) {
            readers.resumeThoseWithRoom();
        }
    }

    private long freeSixteenths(long total) {
        return Math.floorDiv(limit - total - 1, sixteenth);
    }

    /**
     * Returns whether readers have gone so far beyond the budget that the heap is in danger. That can happen because a
     * web server passes on what it has already read or inflated, even after it was told to pause.
     */
    boolean isOverdrawn() {
        long beyond = used.get() - limit;
        return beyond > readOverdraft && beyond - readers.bytesOfTurn() > readOverdraft;
    }

    /** Counting by route would slow down every message, so the accounts are visited when the use has changed much. */
    Congestion congestion() {
        Congestion known = congestion;
        return Math.abs(used.get() - known.used()) < sixteenth ? known : measureCongestion();
    }

    Congestion measureCongestion() {
        long now = used.get();
        Map<String, Long> byRoute = new HashMap<>();
        for (IoAccount account : accounts) {
            byRoute.merge(account.route, account.unhandled(), Long::sum);
        }
        long unhandled = byRoute.values().stream().mapToLong(Long::longValue).sum();
        byRoute.values().removeIf(bytes -> bytes <= limit / 8);
        Congestion measured = new Congestion(now, unhandled, Set.copyOf(byRoute.keySet()));
        congestion = measured;
        return measured;
    }

    private boolean refuse(String route) {
        refused.increment();
        warnShort("New work for " + route + " is refused");
        slowClients.sweepAfterRefusal();
        return false;
    }

    private boolean refuseOverhead(String route) {
        refused.increment();
        warn("New clients of " + route + " are refused, because the open connections take most of the " + overheadLimit
                + " bytes that are allowed for them. Give the JVM a larger heap, or add a node.");
        slowClients.sweepAfterRefusal();
        return false;
    }

    void warnShort(String what) {
        warn(what + ", because the node's memory for clients and sockets is short. Its limit is " + limit
                + " bytes, which actor.node.io-memory sets.");
    }

    private void warn(String text) {
        if (warnings.admitsOnce(text)) {
            executor.execute(
                    () -> log.warn("{} Refused so far: {}. Cut off so far: {}.", text, refusedCount(), cutOffCount()));
        }
    }

    /**
     * What waited for handlers at one moment.
     *
     * @param used the bytes that were in use
     * @param unhandled the bytes that waited for the handlers of all routes
     * @param routes the congested routes
     */
    record Congestion(long used, long unhandled, Set<String> routes) {}
}
