package io.actorboot.internal.remote;

import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.topic.TopicRef;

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
        return RemoteFollower.start(this, identity, target)::stop;
    }
}
