package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps the two ends of links and monitors in step. */
public final class Watching {

    private Watching() {}

    /** Returns false if the target does not exist. */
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
        // The notice may be posted at once, but the watcher handles nothing before its callback returns.
        if (!watch.registeredAt.add(watch)) {
            return false;
        }
        watch.watcher.lazyState().watching.put(watch.key, watch);
        watch.watcher.runtime.watches.increment();
        return true;
    }

    public static void remove(LocalProcess watcher, Watchable target, boolean isLink) {
        ProcessWatch watch = watcher.lazyState().watching.remove(keyOf(target, isLink));
        if (watch != null) {
            watch.withdraw();
        }
    }

    /** The links that a process's children have to its pid. */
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
        var unused = future.exceptionally(givenUp -> {
            Optional.ofNullable(process.watchers()).ifPresent(watchers -> watchers.remove(watch));
            return ExitStatus.NORMAL;
        });
        return future;
    }
}
