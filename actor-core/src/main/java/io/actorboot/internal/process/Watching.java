package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.report.TraceLog;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Adds and removes links and monitors.
 *
 * <p>A link or a monitor is one {@link ProcessWatch} that is stored at both ends. The target has it in its
 * {@link Watchers}, to fire it when the target ends. The watcher has it in its own map, to remove it on request or when
 * the watcher ends. This class keeps the two ends in step. A link works in one direction: it differs from a monitor
 * only in that its notice is an exit signal.
 *
 * <p>The target may end while a watch is being added. Its {@code Watchers} then refuses the watch, and {@link #add}
 * looks again, because a name may already have its next process.
 */
public final class Watching {

    private Watching() {}

    /** Adds a link or a monitor, unless the watcher has it already. Returns false if the target does not exist. */
    public static boolean add(LocalProcess watcher, Ref target, boolean isLink, Lane lane) {
        if (find(watcher, target, isLink) != null) {
            return true;
        }
        Ref plain = target.withoutSettings();
        for (Watchers watchers = plain.watchers(); watchers != null; watchers = plain.watchers()) {
            if (register(new ProcessWatch(watcher, plain, plain.watchedProcess(), isLink, lane, watchers))) {
                return true;
            }
        }
        return false;
    }

    static ProcessWatch.Key keyOf(Watchable target, boolean isLink) {
        return new ProcessWatch.Key(WatchTarget.of(target).watchKey(), isLink);
    }

    public static @Nullable ProcessWatch find(LocalProcess watcher, Watchable target, boolean isLink) {
        return watcher.lazyState().watching.get(keyOf(target, isLink));
    }

    public static boolean register(ProcessWatch watch) {
        // The notice may be queued at once, but the watcher handles nothing before its current callback returns.
        if (!watch.targetWatchers.add(watch)) {
            return false;
        }
        watch.watcher.lazyState().watching.put(watch.key, watch);
        watch.watcher.runtime.watches.increment();
        TraceLog trace = watch.watcher.runtime.trace;
        if (trace.isOn()) {
            trace.trace("{} {} {}", watch.watcher, watch.key.isLink() ? "links to" : "monitors", watch.key.target());
        }
        return true;
    }

    public static void remove(LocalProcess watcher, Watchable target, boolean isLink) {
        ProcessWatch watch = watcher.lazyState().watching.remove(keyOf(target, isLink));
        if (watch != null) {
            watch.withdraw();
        }
    }

    /**
     * Removes a watch again if its watcher is ending. Call it after adding a watch outside the watcher's own turn. This
     * adds the watch and then reads the phase, and a process does the reverse as it ends, so one of the two removes the
     * watch.
     */
    public static void removeIfEnding(LocalProcess watcher, Watchable target, boolean isLink) {
        if (watcher.isEnding()) {
            remove(watcher, target, isLink);
        }
    }

    /** Returns the links that the children of a process have to its pid. */
    static List<ProcessWatch> childLinks(LocalProcess parent) {
        return parent.watches().stream()
                .filter(ProcessWatch.class::isInstance)
                .map(ProcessWatch.class::cast)
                .filter(watch -> watch.key.isLink() && watch.watcher.spawner() == parent)
                .toList();
    }

    static List<LocalProcess> linkedChildren(LocalProcess parent) {
        return childLinks(parent).stream().map(link -> link.watcher).toList();
    }

    /** Fires the watch when the process is released, or now if it has been. */
    public static void onExit(LocalProcess process, Watch watch) {
        Watchers watchers = process.watchers();
        if (watchers == null || !watchers.add(watch)) {
            watch.fire(process.exitStatus());
        }
    }

    static CompletableFuture<ExitStatus> whenExitedHere(Ref target) {
        LocalProcess process = target.watchedProcess();
        if (process == null) {
            return CompletableFuture.failedFuture(target.missing("wait for"));
        }
        if (process.isDead()) {
            return CompletableFuture.completedFuture(process.exitStatus());
        }
        CompletableFuture<ExitStatus> future = process.runtime.newFuture();
        Watch watch = status -> process.runtime.execute(() -> future.complete(status));
        onExit(process, watch);
        var unused = future.whenComplete((status, failure) ->
                Optional.ofNullable(process.watchers()).ifPresent(watchers -> watchers.remove(watch)));
        return future;
    }
}
