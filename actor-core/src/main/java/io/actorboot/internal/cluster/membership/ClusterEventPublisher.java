package io.actorboot.internal.cluster.membership;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Publishes cluster events through a process that owns the cluster's topic. Safe on any thread. */
public final class ClusterEventPublisher implements Consumer<ClusterEvent> {

    private final ActorNode node;
    private volatile @Nullable Consumer<Object> mailbox;

    public ClusterEventPublisher(ActorNode node) {
        this.node = node;
    }

    /** Returns the topic, and starts the process that owns it if the process is not running. */
    public Topic topic() {
        if (mailbox == null && !NodeSpi.of(node).isClosing()) {
            try {
                node.spawn(ClusterTopic::new);
            } catch (SpawnException e) {
                if (!(e.getCause() instanceof NameTakenException)) { // another thread was first
                    throw e;
                }
            }
        }
        return node.topic(Cluster.TOPIC);
    }

    @Override
    public void accept(ClusterEvent event) {
        Consumer<Object> present;
        synchronized (this) {
            present = mailbox;
        }
        if (present != null) {
            present.accept(event);
        }
    }

    private final class ClusterTopic implements Actor {

        private @Nullable TopicPublisher publisher;

        @Override
        public void onStart(ActorContext ctx) {
            // Under the lock, because an event must not be dropped once somebody can subscribe to the topic.
            synchronized (ClusterEventPublisher.this) {
                publisher = ctx.registerTopic(Cluster.TOPIC, TopicOptions.defaults());
                mailbox = ProcessSpi.of(ctx).notifier();
            }
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof ClusterEvent) {
                requireNonNull(publisher).publish(message);
            } else {
                ctx.unhandled();
            }
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            mailbox = null;
            var unused = node.whenExited(ctx.self()).thenRun(ClusterEventPublisher.this::topic); // starts a new process
        }
    }
}
