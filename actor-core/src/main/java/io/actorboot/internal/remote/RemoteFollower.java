package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.watch.Watch;
import java.time.Duration;

/** Keeps a subscription to a topic of another node, by asking again whenever it has none. */
final class RemoteFollower {

    private static final Duration RETRY = Duration.ofSeconds(1);

    private final TopicRef topic;
    private final Object identity;
    private final Ref target;

    // Guarded by this.
    private boolean stopped;
    private Runnable undo = () -> {};

    private RemoteFollower(TopicRef topic, Object identity, Ref target) {
        this.topic = topic;
        this.identity = identity;
        this.target = target;
    }

    static RemoteFollower start(TopicRef topic, Object identity, Ref target) {
        RemoteFollower follower = new RemoteFollower(topic, identity, target);
        topic.runtime.execute(follower::subscribe);
        return follower;
    }

    private synchronized void subscribe() {
        if (stopped) {
            return;
        }
        SharedWatch shared =
                SessionTable.of(topic.runtime).to(topic.node()).watches.join(topic);
        Watch ended = status -> retry();
        if (!shared.watchers.add(ended)) {
            retry();
            return;
        }
        Runnable leave = shared.leaveAfter(requireNonNull(shared.subscribers).subscribe(identity, target));
        undo = () -> {
            shared.watchers.remove(ended);
            leave.run();
        };
        shared.ask(0);
        var unused = shared.outcome.thenAccept(failure -> {
            if (failure != null) {
                retry();
            }
        });
    }

    private void retry() {
        NodeRuntime runtime = topic.runtime;
        runtime.time.schedule(RETRY.toNanos(), () -> runtime.execute(this::subscribe));
    }

    synchronized void stop() {
        stopped = true;
        undo.run();
    }
}
