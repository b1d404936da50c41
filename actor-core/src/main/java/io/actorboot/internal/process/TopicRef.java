package io.actorboot.internal.process;

import io.actorboot.Topic;
import io.actorboot.internal.support.Checks;
import org.jspecify.annotations.Nullable;

/** A topic's name on its node. */
record TopicRef(NodeRuntime runtime, String name) implements Topic {

    TopicRef {
        Checks.name(name, "topic name");
    }

    @Nullable
    LocalTopic find() {
        return runtime.topics.find(name);
    }

    @Override
    public String toString() {
        return "topic '" + name + "'";
    }
}
