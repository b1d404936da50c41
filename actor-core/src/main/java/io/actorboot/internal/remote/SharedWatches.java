package io.actorboot.internal.remote;

import io.actorboot.Watchable;
import io.actorboot.internal.support.ShrinkingMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The watches that this node has on one other node: one for each target, however many processes share it. */
final class SharedWatches {

    private static final int LEFT_TOPICS_KEPT = 64;

    private final Session session;

    // Guarded by this.
    private final ShrinkingMap<Watchable, SharedWatch> byTarget = new ShrinkingMap<>();
    private final ShrinkingMap<Long, SharedWatch> byId = new ShrinkingMap<>();
    private final LinkedHashMap<Watchable, Long> lastLeft = new LinkedHashMap<>();

    SharedWatches(Session session) {
        this.session = session;
    }

    /** Makes the caller a member, until it leaves or the watch ends. It must then call {@link SharedWatch#request}. */
    synchronized SharedWatch join(Watchable target) {
        SharedWatch watch = byTarget.get(target);
        if (watch == null) {
            watch = new SharedWatch(session, session.requests.nextId(), target);
            byTarget.put(target, watch);
            byId.put(watch.id, watch);
        }
        watch.members++;
        return watch;
    }

    /** Returns true if the last member has left a watch that had not ended. */
    synchronized boolean leave(SharedWatch watch) {
        if (--watch.members != 0 || !remove(watch)) {
            return false;
        }
        if (watch.subscribers != null) {
            lastLeft.putLast(watch.target, watch.id);
            if (lastLeft.size() > LEFT_TOPICS_KEPT) {
                lastLeft.pollFirstEntry();
            }
        }
        return true;
    }

    /** Returns the id of a recent watch on the topic, whose withdrawal may still be on its way. */
    synchronized @Nullable Long takeLastLeft(Watchable topic) {
        return lastLeft.remove(topic);
    }

    /** Returns false if the watch had ended already. */
    synchronized boolean remove(SharedWatch watch) {
        return byId.remove(watch.id) != null && byTarget.remove(watch.target) != null;
    }

    synchronized Optional<SharedWatch> find(long id) {
        return Optional.ofNullable(byId.get(id));
    }

    synchronized int size() {
        return byId.size();
    }

    void loseAll() {
        List<SharedWatch> all;
        synchronized (this) {
            all = byId.values();
        }
        all.forEach(watch -> watch.fail(session.whyLost()));
    }
}
