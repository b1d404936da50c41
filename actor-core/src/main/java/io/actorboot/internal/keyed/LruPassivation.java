package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Limits the number of keys that have a process, by stopping the least recently used. A key that is asked to stop
 * leaves the list at once.
 */
final class LruPassivation {

    /** How many keys that cannot stop are skipped in one trim. Each message causes another trim. */
    private static final int MAX_SKIPPED = 8;

    private static final int MAX_BUFFERED = 128;

    private final int max;
    private final LinkedHashSet<KeySlot> slots = new LinkedHashSet<>();
    private final ReentrantLock lock = new ReentrantLock();
    private final Queue<KeySlot> buffered = new ConcurrentLinkedQueue<>();
    private final AtomicInteger bufferedCount = new AtomicInteger();
    private volatile int size;

    LruPassivation(int max) {
        this.max = max;
    }

    /** Makes the key the most recently used, or forgets the key if it has no process. */
    void update(KeySlot slot) {
        lock.lock();
        updateAndUnlock(slot);
    }

    /**
     * Like {@link #update}, for a message to a key that has a process already. If another thread has the lock, the use
     * goes to a buffer, and the next thread that takes the lock applies it. The sender waits only if the buffer is
     * full.
     */
    void updateSoon(KeySlot slot) {
        if (!lock.isLocked() && lock.tryLock()) {
            updateAndUnlock(slot);
        } else if (bufferedCount.get() < MAX_BUFFERED) {
            buffered.add(slot);
            bufferedCount.incrementAndGet();
        } else {
            update(slot);
        }
    }

    private void applyBuffered() {
        for (int left = bufferedCount.get(); left > 0; left--) {
            bufferedCount.decrementAndGet();
            moveToEnd(buffered.remove());
        }
    }

    private void updateAndUnlock(KeySlot slot) {
        try {
            applyBuffered();
            moveToEnd(slot);
        } finally {
            lock.unlock();
        }
        trim();
    }

    private void moveToEnd(KeySlot slot) {
        // The holder is read under the lock, so that the later of two racing updates sees the current holder.
        if (slot.holder() == null) {
            slots.remove(slot);
        } else {
            slots.addLast(slot);
        }
        size = slots.size();
    }

    boolean contains(KeySlot slot) {
        lock.lock();
        try {
            applyBuffered();
            return slots.contains(slot);
        } finally {
            lock.unlock();
        }
    }

    void trim() {
        for (int skipped = 0; size > max && skipped < MAX_SKIPPED; ) {
            KeySlot chosen;
            lock.lock();
            try {
                chosen = takeOldest();
            } finally {
                lock.unlock();
            }
            if (chosen == null) {
                skipped++;
            } else {
                chosen.passivate();
            }
        }
    }

    /** Returns null if the limit is not exceeded, or if the oldest key cannot stop and was moved to the back. */
    private @Nullable KeySlot takeOldest() {
        applyBuffered();
        if (slots.size() <= max) {
            return null;
        }
        KeySlot oldest = slots.removeFirst();
        LocalProcess process = oldest.holder();
        boolean stays = process != null && IdleStop.mustKeepRunning(process);
        if (stays) {
            slots.addLast(oldest);
        }
        size = slots.size();
        return stays ? null : oldest;
    }
}
