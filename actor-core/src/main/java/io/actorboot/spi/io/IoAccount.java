package io.actorboot.spi.io;

import org.jspecify.annotations.Nullable;

/**
 * The bytes that the node holds for one client or socket, as a part of the {@link IoMemory}. Safe on any thread.
 *
 * <p>There are three kinds of bytes, which differ in what frees them:
 *
 * <ul>
 *   <li><em>Partial</em> bytes belong to a message that has not arrived whole. The client must send the rest.
 *   <li><em>Unhandled</em> bytes belong to whole messages. A handler must finish with them, so they stay counted after
 *       the account has been closed.
 *   <li><em>Unsent</em> bytes wait to be written. The client must read them.
 * </ul>
 */
public final class IoAccount {
    /** A client is too slow if, at its rate in the last interval, it needs more than this many further intervals. */
    private static final int INTERVALS_TO_FINISH = 5;

    final String route;
    final Runnable cutOff;

    private final IoMemory memory;

    // These fields are guarded by this object's lock.
    private long partial;
    private long unhandled;
    private long unsent;
    private long unsentSince;
    private boolean closed;
    private @Nullable Runnable whenRoom;

    /** The bytes that have been read or written in the current interval of the sweep. */
    private long transferred;

    private boolean partialAllInterval;
    private boolean unsentAllInterval;

    IoAccount(IoMemory memory, String route, Runnable cutOff) {
        this.memory = memory;
        this.route = route;
        this.cutOff = cutOff;
    }

    /**
     * Adds partial bytes if there is room for them, and otherwise counts a refusal. It is for a request that can be
     * refused, and is called before the bytes are read.
     */
    public boolean tryReserve(long bytes) {
        if (!memory.tryTake(bytes, route)) {
            return false;
        }
        synchronized (this) {
            if (!closed) {
                partial += bytes;
                return true;
            }
        }
        memory.release(bytes);
        return false;
    }

    /** Returns whether the reader may read more. If the result is false, {@code whenRoom} runs later, once. */
    public boolean mayRead(Runnable whenRoom) {
        return memory.mayRead(this, whenRoom);
    }

    /** Sets how many bytes the reader holds of a message that is not whole yet. */
    public void setPartial(long bytes) {
        long change;
        boolean done;
        synchronized (this) {
            change = closed ? 0 : bytes - partial;
            partial += change;
            partialAllInterval &= partial > 0;
            done = partial == 0 && unhandled == 0;
        }
        if (change > 0) {
            memory.take(change);
        } else if (change < 0) {
            release(-change, done);
        }
    }

    /** Records that bytes were read, or that a part of a large message was written. */
    public synchronized void progressed(long bytes) {
        transferred += bytes;
    }

    /** Adds a whole message, whether or not there is room. Call it before the partial bytes are lowered. */
    public void addUnhandled(long bytes) {
        synchronized (this) {
            unhandled += bytes;
            partialAllInterval = false;
        }
        memory.take(bytes);
    }

    /** Removes a message that has been handled or dropped. */
    public void removeUnhandled(long bytes) {
        boolean done;
        synchronized (this) {
            unhandled -= bytes;
            done = unhandled == 0;
        }
        release(bytes, done);
    }

    private void release(long bytes, boolean endsTurn) {
        memory.release(bytes);
        if (endsTurn) {
            memory.endTurn(this);
        }
    }

    /**
     * Adds bytes that wait to be written. Returns false if the client has been cut off, and the bytes must be dropped.
     */
    public boolean addUnsent(long bytes) {
        synchronized (this) {
            if (closed) {
                return false;
            }
            if (unsent == 0) {
                unsentSince = memory.time.nanoTime();
            }
            unsent += bytes;
        }
        memory.takeForWriting(bytes);
        return true;
    }

    /** Removes bytes that have been written or dropped. */
    public void removeUnsent(long bytes) {
        synchronized (this) {
            if (closed) {
                return;
            }
            unsent -= bytes;
            transferred += bytes;
            unsentAllInterval &= unsent > 0;
        }
        memory.release(bytes);
    }

    /** Releases the partial and the unsent bytes. Call it when the connection's buffers are gone. Idempotent. */
    public void close() {
        long bytes = markClosed();
        memory.closed(this);
        release(bytes, !hasUnhandled());
    }

    /** Returns the bytes that the caller must release. */
    synchronized long markClosed() {
        long bytes = partial + unsent;
        closed = true;
        partial = 0;
        unsent = 0;
        whenRoom = null;
        return bytes;
    }

    private synchronized boolean hasUnhandled() {
        return unhandled > 0;
    }

    synchronized boolean isEmpty() {
        return partial == 0 && unhandled == 0 && unsent == 0;
    }

    /** Returns whether only further reading can free what this client has sent. */
    synchronized boolean needsTurn() {
        return partial > 0 && unhandled == 0;
    }

    /** Returns false if the account is closed. */
    synchronized boolean pause(Runnable callback) {
        whenRoom = closed ? null : callback;
        partialAllInterval = false;
        return !closed;
    }

    synchronized @Nullable Runnable resume() {
        Runnable callback = whenRoom;
        whenRoom = null;
        return callback;
    }

    synchronized long unsent() {
        return unsent;
    }

    /** Returns how long ago the client last had nothing to read. */
    synchronized long backlogAge(long now) {
        return Math.max(0, now - unsentSince);
    }

    synchronized void beginSweepInterval() {
        transferred = 0;
        partialAllInterval = needsTurn() && whenRoom == null;
        unsentAllInterval = unsent > 0;
    }

    /**
     * Returns the bytes that cutting the client off would free, if it was too slow for the whole interval, and
     * otherwise zero. The time for which the node itself did not read is not held against the client.
     */
    synchronized long heldIfTooSlow() {
        long owed = (partialAllInterval ? partial : 0) + (unsentAllInterval ? unsent : 0);
        return transferred * INTERVALS_TO_FINISH < owed ? partial + unsent : 0;
    }
}
