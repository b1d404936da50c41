package io.actorboot.internal.process;

import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;

/**
 * The runtime's side of everything that a process can link to or monitor. Each kind of target registers its own
 * watches.
 */
public interface WatchTarget extends Watchable {

    static WatchTarget of(Watchable target) {
        return target instanceof WatchTarget own ? own : Ref.of(target);
    }

    /** Adds a link or a monitor, whose notice will come in the given lane. It throws if the target does not exist. */
    void watch(LocalProcess watcher, boolean isLink, Lane lane);

    default void unlink(LocalProcess watcher) {
        Watching.remove(watcher, this, true);
    }

    /** Returns a value that is equal for all objects that stand for this target. */
    default Object watchKey() {
        return this;
    }
}
