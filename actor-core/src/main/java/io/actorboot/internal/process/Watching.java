package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.registry.Binding;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps the two ends of links and monitors in step. */
public final class Watching {

    private Watching() {}

    /** Returns false if the target does not exist. */
    static boolean add(LocalProcess watcher, Ref target, boolean isLink, Lane lane) {
        ProcessWatch.Key key = new ProcessWatch.Key(target.address(), isLink);
        synchronized (watcher) {
            if (watcher.extras().watching.get(key) != null) {
                return true;
            }
        }
        for (Watchers watchers = watchersOf(target); watchers != null; watchers = watchersOf(target)) {
            ProcessWatch watch = new ProcessWatch(watcher, target.plain(), key, lane, watchers);
            // The notice may be posted at once, but the watcher handles nothing before this method returns.
            if (watchers.add(watch)) {
                synchronized (watcher) {
                    watcher.extras().watching.put(key, watch);
                }
                watcher.runtime.watches.increment();
                return true;
            }
        }
        return false;
    }

    private static @Nullable Watchers watchersOf(Ref target) {
        if (target.via() != null) {
            Binding<LocalProcess> binding = target.binding();
            return binding == null ? null : binding.watchers();
        }
        LocalProcess process = target.process();
        return process == null ? null : process.watchers();
    }

    static void remove(LocalProcess watcher, Ref target, boolean isLink) {
        ProcessWatch watch;
        synchronized (watcher) {
            watch = watcher.extras().watching.remove(new ProcessWatch.Key(target.address(), isLink));
        }
        if (watch != null) {
            withdraw(watch);
        }
    }

    static void removeAll(LocalProcess watcher, Extras extras) {
        List<ProcessWatch> all;
        synchronized (watcher) {
            all = extras.watching.takeAll();
        }
        all.forEach(Watching::withdraw);
    }

    private static void withdraw(ProcessWatch watch) {
        watch.registeredAt.remove(watch);
        watch.watcher.runtime.watches.decrement();
    }

    /** Ends a watch whose notice has come. Returns false if the watcher had removed it. */
    static boolean consume(ProcessWatch watch) {
        LocalProcess watcher = watch.watcher;
        synchronized (watcher) {
            if (watcher.extras().watching.get(watch.key) != watch) {
                return false;
            }
            watcher.extras().watching.remove(watch.key);
        }
        watcher.runtime.watches.decrement();
        return true;
    }

    /** The links that a process's children have to its pid. */
    static List<ProcessWatch> childLinks(LocalProcess parent) {
        Watchers watchers;
        synchronized (parent) {
            Extras extras = parent.extrasIfAny();
            watchers = extras == null ? null : extras.watchers;
        }
        if (watchers == null) {
            return List.of();
        }
        return watchers.snapshot().stream()
                .filter(ProcessWatch.class::isInstance)
                .map(ProcessWatch.class::cast)
                .filter(watch -> watch.key.isLink() && watch.watcher.spawner() == parent)
                .toList();
    }

    /** Fires the watch when the process is released, or now if it has been. */
    public static void onExit(LocalProcess process, Watch watch) {
        Watchers watchers = process.watchers();
        if (watchers == null || !watchers.add(watch)) {
            watch.fire(process.exitStatus());
        }
    }

    public static CompletableFuture<ExitStatus> whenExited(ActorRef target) {
        LocalProcess process = Ref.of(target).process();
        if (process == null) {
            return CompletableFuture.failedFuture(missing("wait for", Ref.of(target)));
        }
        if (process.isDead()) {
            return CompletableFuture.completedFuture(process.exitStatus());
        }
        CompletableFuture<ExitStatus> future = new CompletableFuture<>();
        onExit(process, status -> process.runtime.scheduler.execute(() -> future.complete(status)));
        return future;
    }

    static RuntimeException missing(String action, Ref target) {
        LocalProcess process = target.process();
        ExitStatus status = process != null && process.isEnding() ? process.exitStatus() : null;
        return Failure.ended(status).explain().apply("cannot " + action + " " + target + ": ");
    }
}
