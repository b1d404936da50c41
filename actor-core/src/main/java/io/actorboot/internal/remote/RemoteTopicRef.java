package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.watch.Watch;
import java.time.Duration;

/** The name of a topic on another node. */
public final class RemoteTopicRef extends TopicRef {

    public RemoteTopicRef(NodeRuntime runtime, String node, String name) {
        super(runtime, node, name);
    }

    @Override
    public void watch(LocalProcess watcher, boolean isLink, Lane lane) {
        RemoteWatching.add(watcher, this, isLink, lane);
    }

    @Override
    public Runnable follow(Object identity, Ref target) {
        Follower follower = new Follower(identity, target);
        runtime.execute(follower::subscribe);
        return follower::stop;
    }

    /** Keeps a subscription to the topic. Whenever the subscription fails or ends, it subscribes again. */
    private final class Follower {

        private static final Duration RETRY = Duration.ofSeconds(1);

        private final Object identity;
        private final Ref target;

        // Guarded by this.
        private boolean stopped;
        private Runnable undo = () -> {};

        Follower(Object identity, Ref target) {
            this.identity = identity;
            this.target = target;
        }

        synchronized void subscribe() {
            if (stopped) {
                return;
            }
            SharedWatch shared = SessionTable.of(runtime).to(node()).watches.join(RemoteTopicRef.this);
            Watch ended = status -> retry();
            if (!shared.watchers.add(ended)) {
                retry();
                return;
            }
            Runnable leave =
                    shared.leaveAfter(requireNonNull(shared.subscribers).subscribe(identity, target));
            undo = () -> {
                shared.watchers.remove(ended);
                leave.run();
            };
            shared.request(0);
            var unused = shared.outcome.thenAccept(failure -> {
                if (failure != null) {
                    retry();
                }
            });
        }

        private void retry() {
            runtime.time.schedule(RETRY.toNanos(), () -> runtime.execute(this::subscribe));
        }

        synchronized void stop() {
            stopped = true;
            undo.run();
        }
    }
}
