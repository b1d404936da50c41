package io.actorboot.internal.watch;

import io.actorboot.ExitStatus;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The watches on one target. Each one that is added is either removed again or fired exactly once. */
public final class Watchers {

    private @Nullable Set<Watch> watches = new LinkedHashSet<>(2);

    /** Returns false if the target has ended. */
    public synchronized boolean add(Watch watch) {
        if (watches == null) {
            return false;
        }
        watches.add(watch);
        return true;
    }

    /** Returns false if the watch was not there, which may mean that it is being fired. */
    public synchronized boolean remove(Watch watch) {
        return watches != null && watches.remove(watch);
    }

    public synchronized List<Watch> snapshot() {
        return watches == null ? List.of() : List.copyOf(watches);
    }

    /** Fires every watch, in the order in which they were added, and refuses later ones. */
    public void fireAll(ExitStatus status) {
        Set<Watch> ended;
        synchronized (this) {
            ended = watches;
            watches = null;
        }
        if (ended != null) {
            ended.forEach(watch -> watch.fire(status));
        }
    }
}
