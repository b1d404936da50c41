package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.remote.RemoteNode;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Keeps the two ends of links and monitors in step. */
public final class Watching {

    private Watching() {}

    /** Returns false if the target does not exist. */
    static boolean add(LocalProcess watcher, Ref target, boolean isLink, Lane lane) {
        ProcessWatch.Key key = keyOf(target, isLink);
        if (has(watcher, key)) {
            return true;
        }
        Ref plain = target.plain();
        for (Watchers watchers = plain.watchers(); watchers != null; watchers = plain.watchers()) {
            if (register(new ProcessWatch(watcher, plain, plain.subject(), key, lane, watchers))) {
                return true;
            }
        }
        return false;
    }

    /** Returns false if the topic is not registered. */
    static boolean subscribe(LocalProcess watcher, TopicRef topic, boolean isLink, Lane lane) {
        ProcessWatch.Key key = keyOf(topic, isLink);
        if (has(watcher, key)) {
            return true;
        }
        for (LocalTopic open = topic.find(); open != null; open = topic.find()) {
            ProcessWatch watch = new ProcessWatch(watcher, topic, null, key, lane, open.watchers);
            if (register(watch)) {
                watch.subscription = open.audience.subscribe(watcher);
                return true;
            }
        }
        return false;
    }

    static ProcessWatch.Key keyOf(Watchable target, boolean isLink) {
        return new ProcessWatch.Key(
                target instanceof TopicRef || target instanceof RemoteNode
                        ? target
                        : Ref.of(target).address(),
                isLink);
    }

    static boolean has(LocalProcess watcher, ProcessWatch.Key key) {
        synchronized (watcher) {
            return watcher.extras().watching.get(key) != null;
        }
    }

    static boolean register(ProcessWatch watch) {
        // The notice may be posted at once, but the watcher handles nothing before its callback returns.
        if (!watch.registeredAt.add(watch)) {
            return false;
        }
        synchronized (watch.watcher) {
            watch.watcher.extras().watching.put(watch.key, watch);
        }
        watch.watcher.runtime.watches.increment();
        return true;
    }

    static void remove(LocalProcess watcher, Watchable target, boolean isLink) {
        ProcessWatch watch;
        synchronized (watcher) {
            watch = watcher.extras().watching.remove(keyOf(target, isLink));
        }
        if (watch != null) {
            withdraw(watch);
        }
    }

    static void removeAll(LocalProcess watcher, LazyProcessState extras) {
        List<ProcessWatch> all;
        synchronized (watcher) {
            all = extras.watching.takeAll();
        }
        all.forEach(Watching::withdraw);
    }

    private static void withdraw(ProcessWatch watch) {
        watch.registeredAt.remove(watch);
        Subscriber subscription = watch.subscription;
        if (subscription != null) {
            subscription.cancel();
        }
        SharedWatch shared = watch.shared;
        if (shared != null) {
            shared.leave();
        }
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
            LazyProcessState extras = parent.extrasIfAny();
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
        if (Ref.of(target).located() instanceof RemoteRef remote) {
            return RemoteWatching.whenExited(remote);
        }
        LocalProcess process = Ref.of(target).subject();
        if (process == null) {
            return CompletableFuture.failedFuture(missing("wait for", Ref.of(target)));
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

    static RuntimeException missing(String action, Ref target) {
        return target.plain().whyMissing().explain().apply("cannot " + action + " " + target + ": ");
    }
}
