package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Limits the number of keys that have a process, by stopping the least recently used. A key that is asked to stop
 * leaves the list at once.
 */
final class LruPassivation {

    /** How many keys that cannot stop are skipped in one trim. Each message causes another trim. */
    private static final int MAX_SKIPPED = 8;

    private final int max;
    private final LinkedHashSet<KeySlot> slots = new LinkedHashSet<>();
    private volatile int size;

    LruPassivation(int max) {
        this.max = max;
    }

    /** Makes the key the most recently used, or forgets the key if it has no process. */
    void update(KeySlot slot) {
        synchronized (this) {
            // The holder is read under the lock, so that the later of two racing updates sees the current holder.
            if (slot.holder() == null) {
                slots.remove(slot);
            } else {
                slots.addLast(slot);
            }
            size = slots.size();
        }
        trim();
    }

    synchronized boolean contains(KeySlot slot) {
        return slots.contains(slot);
    }

    void trim() {
        for (int skipped = 0; size > max && skipped < MAX_SKIPPED; ) {
            KeySlot chosen = takeOldest();
            if (chosen == null) {
                skipped++;
            } else {
                chosen.passivate();
            }
        }
    }

    /** Returns null if the limit is not exceeded, or if the oldest key cannot stop and was moved to the back. */
    private synchronized @Nullable KeySlot takeOldest() {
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
