package io.actorboot.internal.topic;

import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.ProcessWatch;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.WatchTarget;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Failure;
import org.jspecify.annotations.Nullable;

/** The name of a topic on this node. A subclass stands for a topic on another node. */
public class TopicRef implements Topic, WatchTarget {

    public static final Failure NOT_REGISTERED =
            Failure.missing("it is not registered. Check the name, and that its owner has started.");

    public final NodeRuntime runtime;
    private final String node;
    private final String name;

    public TopicRef(NodeRuntime runtime, String node, String name) {
        this.runtime = runtime;
        this.node = node;
        this.name = Checks.name(name, "topic name");
    }

    @Override
    public final String node() {
        return node;
    }

    @Override
    public final String name() {
        return name;
    }

    public final boolean onThisNode() {
        return node.equals(runtime.name);
    }

    /** Returns the current registration of the topic on this node, if there is one. */
    public final @Nullable LocalTopic find() {
        return onThisNode() ? Topics.of(runtime).find(name) : null;
    }

    @Override
    public void watch(LocalProcess watcher, boolean isLink, Lane lane) {
        while (Watching.find(watcher, this, isLink) == null) {
            LocalTopic open = find();
            if (open == null) {
                throw NOT_REGISTERED.toException("cannot " + (isLink ? "link to " : "monitor ") + this + ": ");
            }
            ProcessWatch watch = new ProcessWatch(watcher, this, null, isLink, lane, open.watchers);
            if (Watching.register(watch)) {
                watch.onWithdraw(open.subscribers.subscribe(watcher));
            }
        }
    }

    /** Subscribes a follower, if the topic is registered, and returns the action that unsubscribes it. */
    public Runnable follow(Object identity, Ref target) {
        LocalTopic open = find();
        return open == null ? () -> {} : open.subscribers.subscribe(identity, target);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof TopicRef that && node.equals(that.node) && name.equals(that.name);
    }

    @Override
    public final int hashCode() {
        return 31 * node.hashCode() + name.hashCode();
    }

    @Override
    public final String toString() {
        return "topic '" + name + "'" + (onThisNode() ? "" : " on " + node);
    }
}
