package io.actorboot.spi.io;

import io.actorboot.spi.io.SharedMessages.Message;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Queue;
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
 *
 * <p>This object's lock guards its fields. No method calls the budget while it holds that lock.
 */
public final class IoAccount {
    /** A client that holds no more than this is still served while the budget is short. */
    static final long LITTLE = 32 << 10;

    /** Sharing a smaller message would cost more than it saves. */
    private static final int SMALLEST_SHARED = 1 << 10;

    /** The memory that a message takes in a queue, in addition to its bytes. */
    private static final int QUEUE_ENTRY = 96;

    final String route;
    final Runnable cutOff;

    private final IoMemory memory;
    private final Progress reading = new Progress();
    private final Progress writing = new Progress();
    private long partial;
    private long unhandled;
    private long unsent;
    private long unsentShared;
    private @Nullable Queue<Message> sharedMessages;
    private long backlogSince;
    private long overhead;
    private boolean closed;
    private @Nullable Runnable whenRoom;

    IoAccount(IoMemory memory, String route, Runnable cutOff) {
        this.memory = memory;
        this.route = route;
        this.cutOff = cutOff;
    }

    /** Sets the memory that the connection takes even while it is idle. It is released when the account is closed. */
    public void setOverhead(long bytes) {
        long change;
        synchronized (this) {
            change = closed ? 0 : bytes - overhead;
            overhead += change;
        }
        memory.addOverhead(change);
    }

    /**
     * Adds partial bytes if there is room for them, and otherwise counts a refusal. It is for a request that can be
     * refused, and is called before the bytes are read.
     */
    public boolean tryReserve(long bytes) {
        if (!memory.tryTake(route, bytes, received())) {
            return false;
        }
        synchronized (this) {
            if (!closed) {
                if (partial == 0) {
                    reading.restart();
                }
                partial += bytes;
                return true;
            }
        }
        memory.change(-bytes);
        return false;
    }

    /** Returns whether the reader may read more. If the result is false, {@code whenRoom} runs later, once. */
    public boolean mayRead(Runnable whenRoom) {
        return memory.readers.mayRead(this, whenRoom);
    }

    /** Sets how many bytes the reader holds of a message that is not whole yet. */
    public void setPartial(long bytes) {
        long change;
        synchronized (this) {
            change = closed ? 0 : bytes - partial;
            if (change > 0 && partial == 0) {
                reading.restart();
            } else if (change > 0) {
                reading.add(change, partial);
            }
            partial += change;
        }
        if (change < 0) {
            release(-change, false);
            return;
        }
        memory.change(change);
        if (change > 0 && bytes > LITTLE && memory.isOverdrawn() && memory.readers.turn() != this) {
            memory.slowClients.cutOff(this);
        }
    }

    /** Records that bytes were read, or that a part of a large message was written. */
    public synchronized void progressed(long bytes) {
        reading.add(bytes, partial);
        wrote(bytes);
    }

    /** Records that a part of a large message was written. */
    public synchronized void wrote(long bytes) {
        writing.add(bytes, unsent + unsentShared);
    }

    /** Adds a whole message, whether or not there is room. Call it before the partial bytes are lowered. */
    public void addUnhandled(long bytes) {
        synchronized (this) {
            unhandled += bytes;
        }
        memory.change(bytes);
    }

    /** Replaces all the partial bytes by a whole message of the given size. */
    public void completePartial(long bytes) {
        long change;
        synchronized (this) {
            change = bytes - partial;
            partial = 0;
            unhandled += bytes;
        }
        memory.change(change);
    }

    /** Removes a message that has been handled or dropped. */
    public void removeUnhandled(long bytes) {
        synchronized (this) {
            unhandled -= bytes;
            if (partial > 0) {
                reading.restart();
            }
        }
        release(bytes, true);
    }

    /** Adds bytes that wait to be written. Returns false if the client is cut off, and the bytes must be dropped. */
    public boolean addUnsent(long bytes) {
        synchronized (this) {
            if (closed) {
                return false;
            }
            beginBacklog();
            unsent += bytes;
        }
        memory.change(bytes);
        memory.slowClients.afterWrite();
        return true;
    }

    /** Removes bytes that have been written or dropped. */
    public void removeUnsent(long bytes) {
        boolean isPaused;
        synchronized (this) {
            if (closed) {
                return;
            }
            unsent -= bytes;
            wrote(bytes);
            isPaused = whenRoom != null;
        }
        memory.change(-bytes);
        if (isPaused) {
            memory.readers.resumeIfRoom(this);
        }
    }

    /**
     * Adds a message that waits to be written. If an equal message waits for another client, the two share one array.
     * Returns the array to write, or null if the client is cut off. Nobody may change the given array afterwards, so
     * pass a copy of a user's array.
     */
    public byte @Nullable [] addUnsentMessage(byte[] bytes) {
        if (bytes.length < SMALLEST_SHARED) {
            return addUnsent(bytes.length + QUEUE_ENTRY) ? bytes : null;
        }
        Message candidate = new Message(bytes);
        Message held = memory.shared.hold(candidate);
        memory.change(held == candidate ? bytes.length : 0);
        return enqueue(held);
    }

    /** Like {@link #addUnsentMessage}, but counts a refusal and returns null if the message needs room and has none. */
    public byte @Nullable [] tryAddUnsentMessage(byte[] bytes) {
        if (bytes.length <= LITTLE) {
            return addUnsentMessage(bytes);
        }
        Message candidate = new Message(bytes);
        Message held = memory.shared.join(candidate);
        if (held == null) {
            // One at a time, so that an equal message is not refused between the other's reservation and its entry.
            synchronized (memory.shared) {
                held = memory.shared.join(candidate);
                if (held == null && memory.tryTake(route, bytes.length, 0)) {
                    held = memory.shared.hold(candidate);
                    memory.change(held == candidate ? 0 : -bytes.length);
                }
            }
        }
        return held == null ? null : enqueue(held);
    }

    private byte @Nullable [] enqueue(Message message) {
        boolean isOpen;
        synchronized (this) {
            isOpen = !closed;
            if (isOpen) {
                beginBacklog();
                unsentShared += message.bytes.length;
                sharedMessages = sharedMessages == null ? new ArrayDeque<>(2) : sharedMessages;
                sharedMessages.add(message);
            }
        }
        if (!isOpen) {
            memory.change(-memory.shared.release(message));
        }
        return addUnsent(QUEUE_ENTRY) ? message.bytes : null;
    }

    /** Removes a message that has been written or dropped. The array is the one that was returned when it was added. */
    public void removeUnsentMessage(byte[] bytes) {
        if (bytes.length < SMALLEST_SHARED) {
            removeUnsent(bytes.length + QUEUE_ENTRY);
            return;
        }
        Message message = dequeue(bytes);
        if (message != null) {
            memory.change(-memory.shared.release(message));
            removeUnsent(QUEUE_ENTRY);
        }
    }

    private synchronized @Nullable Message dequeue(byte[] bytes) {
        if (sharedMessages == null) {
            return null;
        }
        for (Iterator<Message> oldestFirst = sharedMessages.iterator(); oldestFirst.hasNext(); ) {
            Message message = oldestFirst.next();
            if (message.bytes == bytes) {
                oldestFirst.remove();
                unsentShared -= bytes.length;
                wrote(bytes.length);
                return message;
            }
        }
        return null;
    }

    private void beginBacklog() {
        if (unsent + unsentShared == 0) {
            writing.restart();
            backlogSince = writing.since;
        }
    }

    /** Returns whether the account has been closed, or its client has been cut off. */
    public synchronized boolean isClosed() {
        return closed;
    }

    /** Releases all but the unhandled bytes. Call it when the connection's buffers are gone. Idempotent. */
    public void close() {
        closeOnce();
    }

    /** Returns false if the account was already closed. */
    boolean closeOnce() {
        long bytes;
        Queue<Message> messages;
        boolean wasPaused;
        synchronized (this) {
            if (closed) {
                return false;
            }
            closed = true;
            bytes = partial + unsent;
            messages = sharedMessages;
            wasPaused = whenRoom != null;
            partial = 0;
            unsent = 0;
            unsentShared = 0;
            sharedMessages = null;
            whenRoom = null;
        }
        if (messages != null) {
            bytes += messages.stream().mapToLong(memory.shared::release).sum();
        }
        if (wasPaused) {
            memory.readers.forget(this);
        }
        memory.addOverhead(-overhead); // it cannot change after the account is closed
        release(bytes, false);
        return true;
    }

    private void release(long bytes, boolean wasHandled) {
        boolean endsTurn;
        boolean isDone;
        boolean isPaused;
        synchronized (this) {
            endsTurn = unhandled == 0 && (wasHandled || partial == 0);
            isDone = unhandled == 0 && closed;
            isPaused = whenRoom != null;
        }
        if (isDone) {
            memory.accounts.remove(this);
        }
        boolean hadTurn = endsTurn && memory.readers.endTurn(this);
        memory.change(-bytes);
        if (hadTurn) {

            memory.readers.resumeThoseWithRoom();
        }
        if (isPaused) {
            memory.readers.resumeIfRoom(this);
        }
    }

    synchronized long unhandled() {
        return unhandled;
    }

    synchronized long overhead() {
        return closed ? 0 : overhead;
    }

    synchronized long received() {
        return partial + unhandled;
    }

    synchronized long freedByClosing() {
        return partial + unsent + unsentShared;
    }

    synchronized boolean holdsLittle() {
        return partial + unhandled + unsent + unsentShared <= LITTLE;
    }

    /** Returns whether only further reading can free what this client has sent. */
    synchronized boolean needsTurn() {
        return partial > 0 && unhandled == 0;
    }

    /** Returns false if the account is closed. */
    synchronized boolean pause(Runnable callback) {
        whenRoom = closed ? null : callback;
        return !closed;
    }

    synchronized void cancelPause() {
        whenRoom = null;
    }

    /** Returns the reader's callback, or null if the account is closed. */
    synchronized @Nullable Runnable resume() {
        Runnable callback = whenRoom;
        whenRoom = null;
        reading.restart();
        return callback;
    }

    synchronized boolean isPaused() {
        return whenRoom != null;
    }

    synchronized boolean isStalled(long now, long patience) {
        return isStalledInMessage(now, patience) || hasStoppedReading(now, patience);
    }

    synchronized boolean isStalledInMessage(long now, long patience) {
        return needsTurn() && whenRoom == null && now - reading.since >= patience;
    }

    private boolean hasStoppedReading(long now, long patience) {
        return unsent + unsentShared > 0 && now - writing.since >= patience;
    }

    synchronized SlowClients.Backlog backlog(long now, long patience) {
        long age = Math.max(0, now - backlogSince);
        return new SlowClients.Backlog(this, unsent + unsentShared, unsent, age, hasStoppedReading(now, patience));
    }

    /** Says when the client last moved more than a trickle in one direction. The account's lock guards it. */
    private final class Progress {
        private long since;
        private long moved;

        void restart() {
            since = memory.time.nanoTime();
            moved = 0;
        }

        /** More than a trickle is a fifth of the bytes that are held, or {@link #LITTLE} if that is less. */
        void add(long bytes, long held) {
            moved += bytes;
            if (held > 0 && moved >= Math.min(held / 5, LITTLE)) {
                restart();
            }
        }
    }
}
