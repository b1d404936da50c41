package io.actorboot.spi.io;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The readers that wait for room in the {@link IoMemory}.
 *
 * <p>Readers that each hold a part of a message could wait for each other for ever. So one of them at a time has the
 * <em>turn</em>, and may read to the end of its message however much is in use. The turn passes on when that message
 * has been handled. The budget can therefore be exceeded by one message, and a message that is larger than the whole
 * budget can still be received. If the handler is slow, the next sweep passes the turn on, but not to a congested route
 * once the reserve is half used.
 *
 * <p>A paused reader cannot show whether its client is alive, so each is tried in its turn. To keep that short, a
 * reader that receives nothing passes the turn on while the budget is not used up, and {@link SlowClients} then judges
 * it like any other. After such a turn the newest and the oldest reader alternate, so a later client does not wait for
 * them all.
 *
 * <ol>
 *   <li>A reader first marks itself as paused and then looks for room. Whoever releases bytes first releases them and
 *       then looks for paused readers. So at least one of the two sees the other.
 *   <li>While a reader is paused, a sweep is due. It finds the room that no release has announced.
 * </ol>
 */
final class PausedReaders {
    /** Each reader takes a buffer full before it asks again, so they are resumed in batches. */
    private static final int BATCH = 64;

    private static final long BATCH_INTERVAL = TimeUnit.MILLISECONDS.toNanos(5);

    private static final long SILENCE = TimeUnit.MILLISECONDS.toNanos(100);

    private final IoMemory memory;
    private volatile boolean anyPaused;
    private volatile @Nullable IoAccount turn;

    // These fields are guarded by this object's lock. The reader that has waited longest comes first.
    private final SequencedSet<IoAccount> paused = new LinkedHashSet<>();
    private boolean batchIsDue;
    private boolean turnCheckIsDue;
    private boolean newestIsNext;

    PausedReaders(IoMemory memory) {
        this.memory = memory;
    }

    boolean anyPaused() {
        return anyPaused;
    }

    @Nullable
    IoAccount turn() {
        return turn;
    }

    long bytesOfTurn() {
        IoAccount holder = turn;
        return holder == null ? 0 : holder.received();
    }

    boolean mayRead(IoAccount account, Runnable whenRoom) {
        if (memory.used() < memory.level(8) || hasRoom(account)) {
            return true;
        }
        synchronized (this) {
            if (!account.pause(whenRoom)) {
                return true;
            }
            paused.add(account);
            anyPaused = true;
            if (hasRoom(account) || takesTurn(account)) { // (1)
                forget(account);
                account.cancelPause();
                return true;
            }
        }
        memory.warnShort("Reading from " + account.route + " is paused");
        memory.slowClients.sweepSoon(); // (2)
        checkTurnSoon();
        return false;
    }

    private boolean hasRoom(IoAccount account) {
        return (turn == account && account.needsTurn())
                || memory.fits(account.route, memory.used(), account.holdsLittle());
    }

    private boolean takesTurn(IoAccount account) {
        if (turn != null || !account.needsTurn()) {
            return false;
        }
        IoMemory.Congestion congestion = memory.congestion();
        if (memory.used() < memory.level(13)
                || (!congestion.routes().contains(account.route) && congestion.unhandled() <= memory.limit())) {
            turn = account;
            checkTurnSoon();
        }
        return turn != null;
    }

    /** Is called when a paused reader's own account has shrunk. */
    synchronized void resumeIfRoom(IoAccount account) {
        if (paused.contains(account) && (hasRoom(account) || takesTurn(account))) {
            resume(account);
        }
    }

    synchronized void resumeThoseWithRoom() {
        if (batchIsDue) {
            return;
        }
        List<IoAccount> batch = paused.stream()
                .filter(account -> hasRoom(account) || takesTurn(account))
                .limit(BATCH)
                .toList();
        batch.forEach(this::resume);
        if (batch.size() == BATCH) {
            batchIsDue = true;
            memory.time.schedule(BATCH_INTERVAL, () -> memory.executor.execute(this::resumeNextBatch));
        }
    }

    private synchronized void resumeNextBatch() {
        batchIsDue = false;
        resumeThoseWithRoom();
    }

    private void resume(IoAccount account) {
        forget(account);
        Runnable whenRoom = account.resume();
        if (whenRoom != null) {
            memory.executor.execute(whenRoom);
        }
    }

    synchronized void forget(IoAccount account) {
        paused.remove(account);
        anyPaused = !paused.isEmpty();
    }

    /** Returns true if the account had the turn. The caller must then resume the readers that have room. */
    boolean endTurn(IoAccount account) {
        if (turn != account) {
            return false;
        }
        synchronized (this) {
            boolean hadTurn = turn == account;
            turn = hadTurn ? null : turn;
            return hadTurn;
        }
    }

    /** Takes the turn from a reader whose message waits for its handler, and resumes whoever has room. */
    synchronized void sweep() {
        IoAccount holder = turn;
        if (holder != null && !holder.needsTurn()) {
            turn = null;
            // The other routes go first, because the next message of this route may wait for the same handler.
            paused.stream()
                    .filter(account -> !account.route.equals(holder.route) && !hasRoom(account) && takesTurn(account))
                    .findFirst()
                    .ifPresent(this::resume);
        }
        resumeThoseWithRoom();
    }

    synchronized boolean anyWaitsForTurn() {
        return paused.stream().anyMatch(IoAccount::needsTurn);
    }

    private synchronized void checkTurnSoon() {
        if (!turnCheckIsDue && turn != null) {
            turnCheckIsDue = true;
            memory.time.schedule(SILENCE, () -> memory.executor.execute(this::checkTurn));
        }
    }

    private synchronized void checkTurn() {
        turnCheckIsDue = false;
        IoAccount holder = turn;
        if (!anyWaitsForTurn()) {
            return;
        }
        if (holder != null
                && memory.used() < memory.limit()
                && holder.isStalledInMessage(memory.time.nanoTime(), SILENCE)) {
            turn = null;
            newestIsNext = !newestIsNext;
            (newestIsNext ? paused.reversed() : paused)
                    .stream().filter(this::takesTurn).findFirst().ifPresent(this::resume);
        }
        checkTurnSoon();
    }
}
