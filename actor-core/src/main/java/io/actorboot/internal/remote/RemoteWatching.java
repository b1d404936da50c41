package io.actorboot.internal.remote;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.ProcessWatch;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.watch.Watch;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.CallFailure;
import java.util.concurrent.CompletableFuture;

/** Links, monitors and waits whose target is on another node. */
final class RemoteWatching {

    private RemoteWatching() {}

    /** Blocks until the other node has registered the watch, or throws the reason why it has not. */
    static void add(LocalProcess watcher, Watchable given, boolean isLink, Lane lane) {
        add(watcher, given, given, isLink, lane, true);
    }

    /**
     * Like {@link #add(LocalProcess, Watchable, boolean, Lane)}, for a ref whose process has been located on another
     * node. The ref is not located again, because it may have moved to this node since.
     */
    static void add(LocalProcess watcher, Ref given, RemoteRef located, boolean isLink, Lane lane) {
        add(watcher, given, located, isLink, lane, true);
    }

    private static void add(
            LocalProcess watcher, Watchable given, Watchable located, boolean isLink, Lane lane, boolean mayRetry) {
        Watchable target = given instanceof Ref ref ? ref.withoutSettings() : given;
        if (Watching.find(watcher, target, isLink) != null) {
            return;
        }
        Watchable remote = located instanceof Ref ref ? ref.withoutSettings() : located;
        SharedWatch shared;
        ProcessWatch watch;
        // This repeats if the shared watch has just ended.
        do {
            shared = SessionTable.of(watcher.runtime).to(nodeOf(remote)).watches.join(remote);
            watch = new ProcessWatch(watcher, target, null, isLink, lane, shared.watchers);
            watch.onWithdraw(shared::leave);
        } while (!Watching.register(watch));
        if (shared.subscribers != null) {
            watch.onWithdraw(shared.leaveAfter(shared.subscribers.subscribe(watcher)));
        }
        boolean sentRequest = shared.request(watcher.id());
        long timeout = given instanceof Ref ref ? ref.timeoutNanos() : watcher.runtime.callTimeoutNanos;
        Failure failure = shared.session.await(shared.outcome, timeout);
        if (failure != null) {
            Watching.remove(watcher, target, isLink);
            if (!mayRetry || sentRequest || failure.reason() != CallFailure.NO_SUCH_ACTOR) {
                throw failure.toException("cannot " + (isLink ? "link to " : "monitor ") + target + ": ");
            }
            // Another watcher's request was refused, and that request may be older than the target.
            add(watcher, given, located, isLink, lane, false);
        }
    }

    private static String nodeOf(Watchable target) {
        return switch (target) {
            case Topic topic -> topic.node();
            case RemoteNode node -> node.name();
            default -> Ref.of(target).address().node();
        };
    }

    static CompletableFuture<ExitStatus> whenExited(RemoteRef target) {
        NodeRuntime runtime = target.runtime();
        CompletableFuture<ExitStatus> future = runtime.newFuture();
        Watch watch = status -> runtime.execute(() -> future.complete(status));
        SharedWatch shared = join(target, watch);
        shared.request(Session.orderOf(LocalProcess.runningOn(Runner.current())));
        var unused = shared.outcome.thenAccept(failure -> {
            if (failure == null) {
                return;
            }
            RuntimeException why = failure.toException("cannot wait for " + target + ": ");
            ExitStatus ended = failure.reason() == CallFailure.NO_SUCH_ACTOR ? failure.status() : null;
            if (ended != null && target.address instanceof Address.Pid) {
                watch.fire(ended);
            } else {
                runtime.execute(() -> future.completeExceptionally(why));
            }
        });
        // The caller may cancel the future, or complete it in any other way.
        unused = future.handle((status, failure) -> shared.watchers.remove(watch))
                .thenRun(shared::leave);
        return future;
    }

    private static SharedWatch join(RemoteRef target, Watch watch) {
        SharedWatch shared;
        // This repeats if the shared watch has just ended.
        do {
            shared = target.session().watches.join(target.withoutSettings());
        } while (!shared.watchers.add(watch));
        return shared;
    }
}
