package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.Delivery;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.topic.LocalTopic;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NodeRequest;

/** A publisher that has been sent to another node. If it is on its topic's own node, the topic has been closed. */
record RemotePublisher(TopicRef topic, long token) implements TopicPublisher {

    /** Returns the topic's own publisher if that registration is still open on this node. */
    static TopicPublisher of(TopicRef topic, long token) {
        LocalTopic open = topic.find();
        return open != null && open.token == token ? open : new RemotePublisher(topic, token);
    }

    @Override
    public Delivery publish(Object payload) {
        requireNonNull(payload, "payload");
        NodeRuntime runtime = topic.runtime;
        if (topic.onThisNode()) {
            return runtime.externalSender().send(payload);
        }
        runtime.reportToTest(Tap.Kind.EVENT, LocalProcess.runningOn(Runner.current()), topic, payload);
        return RemoteRef.ofNode(runtime, topic.node()).send(new NodeRequest.Publish(this, payload));
    }

    @Override
    public void close() {
        if (!topic.onThisNode()) {
            RemoteRef.ofNode(topic.runtime, topic.node()).send(new NodeRequest.CloseTopic(this));
        }
    }

    @Override
    public String toString() {
        return "the publisher of " + topic;
    }
}
