package io.actorboot.internal.watch;

import io.actorboot.ExitStatus;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.internal.timer.OutOfMemory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The watches on one target. Each watch that is added is either removed again or fired exactly once. */
public final class Watchers {

    private @Nullable ShrinkingMap<Watch, Watch> watches = new ShrinkingMap<>();

    /** Adds a watch. Returns false if the target has ended. */
    public synchronized boolean add(Watch watch) {
        if (watches == null) {
            return false;
        }
        watches.put(watch, watch);
        return true;
    }

    /** Removes a watch. Returns false if the watch was not there, which may mean that it is being fired. */
    public synchronized boolean remove(Watch watch) {
        return watches != null && watches.remove(watch) != null;
    }

    public synchronized List<Watch> snapshot() {
        return watches == null ? List.of() : watches.values();
    }

    /** Fires every watch, in the order in which they were added, and refuses later watches. */
    public void fireAll(ExitStatus status) {
        // A supervisor that is not told would never restart its child.
        OutOfMemory.forEach(watch -> watch.fire(status), takeAll());
    }

    private synchronized List<Watch> takeAll() {
        List<Watch> all = snapshot();
        watches = null;
        return all;
    }
}
