package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/** The keys that have a process, least recently used first. One that is asked to make room leaves the list at once. */
final class LruPassivation {

    /** How many keys that cannot stop one look passes over. Another look comes with each message. */
    private static final int MAX_SKIPPED = 8;

    private final int max;
    private final LinkedHashSet<KeySlot> seats = new LinkedHashSet<>();
    private volatile int size;

    LruPassivation(int max) {
        this.max = max;
    }

    /** Makes the key the most recent, or forgets it if it has no process. */
    void update(KeySlot seat) {
        synchronized (this) {
            // Read under the lock: of two updates that race, the later sees what is true.
            if (seat.holder() == null) {
                seats.remove(seat);
            } else {
                seats.addLast(seat);
            }
            size = seats.size();
        }
        trim();
    }

    synchronized boolean contains(KeySlot seat) {
        return seats.contains(seat);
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

    /** Returns null if there is room after all, or if the oldest cannot stop and has gone to the back. */
    private synchronized @Nullable KeySlot takeOldest() {
        if (seats.size() <= max) {
            return null;
        }
        KeySlot oldest = seats.removeFirst();
        LocalProcess process = oldest.holder();
        boolean stays = process != null && KeySlot.mustKeepRunning(process);
        if (stays) {
            seats.addLast(oldest);
        }
        size = seats.size();
        return stays ? null : oldest;
    }
}
