package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The exit statuses of the last few thousand processes. A ref on this node holds its process, and so always knows the
 * status. A ref on another node has only the number of the process, and needs this table.
 */
public final class RecentExits {

    private static final int SIZE = 4_096;

    private final AtomicReferenceArray<@Nullable Ended> slots = new AtomicReferenceArray<>(SIZE);

    void add(long id, ExitStatus status) {
        slots.setRelease(Math.floorMod(id, SIZE), new Ended(id, status));
    }

    @Nullable
    ExitStatus statusOf(long id) {
        Ended ended = slots.get(Math.floorMod(id, SIZE));
        return ended != null && ended.id() == id ? ended.status() : null;
    }

    private record Ended(long id, ExitStatus status) {}
}
