package io.actorboot.internal.process;

import io.actorboot.Topic;
import io.actorboot.internal.support.Checks;
import org.jspecify.annotations.Nullable;

/** A topic's name on its node, which may be another than the runtime's own. */
record TopicRef(NodeRuntime runtime, String node, String name) implements Topic {

    TopicRef {
        Checks.name(name, "topic name");
    }

    boolean isRemote() {
        return !node.equals(runtime.name);
    }

    /** For a listing. */
    String label() {
        return isRemote() ? name + " on " + node : name;
    }

    @Nullable
    LocalTopic find() {
        return isRemote() ? null : runtime.topics.find(name);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TopicRef that && node.equals(that.node) && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return 31 * node.hashCode() + name.hashCode();
    }

    @Override
    public String toString() {
        return "topic '" + name + "'" + (isRemote() ? " on " + node : "");
    }
}
