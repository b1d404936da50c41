package io.actorboot.internal.remote;

import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.Watchable;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.internal.topic.Subscribers;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.transport.Packet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One watch on a target of another node, which all watchers on this node share.
 *
 * <p>However many processes link to, monitor or subscribe to the same target, the other node gets one request, and
 * sends one notice and one copy of each event. This class passes them on to the local watchers, which are its members.
 * The first member sends the request, and the last member to leave withdraws it. A watch on the node itself needs no
 * request, because only the loss of the session ends it.
 *
 * <p>Members register here before the other node is asked, so the first member misses nothing that the request sets
 * off. If the other node refuses, no member gets a notice, and each member learns of the refusal from {@link #outcome}.
 */
final class SharedWatch {

    final Session session;
    final long id;
    final Watchable target;
    final Watchers watchers = new Watchers();

    /** Set if the target is a topic. */
    final @Nullable Subscribers subscribers;

    /** The other node's answer, which is null if that node has registered the watch. */
    final CompletableFuture<@Nullable Failure> outcome = new CompletableFuture<>();

    /** Guarded by the lock of the session's {@link SharedWatches}. */
    int members;

    private final AtomicBoolean requested = new AtomicBoolean();
    private volatile long order;

    SharedWatch(Session session, long id, Watchable target) {
        this.session = session;
        this.id = id;
        this.target = target;
        this.subscribers = target instanceof TopicRef ? new Subscribers(session.runtime, any -> {}) : null;
    }

    /**
     * Sends the request, behind the messages that the member has sent to the other node so far. Returns false if
     * another member has sent the request.
     */
    boolean request(long memberOrder) {
        if (requested.getAndSet(true)) {
            return false;
        }
        order = memberOrder;
        if (target instanceof RemoteNode) {
            var unused = session.connectOutcome.thenAccept(failure -> {
                if (session.isLost()) {
                    fail(session.whyLost());
                } else {
                    outcome.complete(null);
                }
            });
            return true;
        }
        Long previous = session.watches.takeLastLeft(target);
        if (previous != null) {
            // The last withdrawal is repeated under this order number. Otherwise it could arrive after the new request,
            // and the topic's owner would not hear that the last subscriber had left.
            session.send(new Packet.Unwatch(previous), memberOrder, null);
        }
        Watchable sent = target instanceof TopicRef topic ? session.mapped(topic) : session.mapped((RemoteRef) target);
        if (!session.send(new Packet.Watch(id, sent), memberOrder, null).isAccepted()) {
            fail(session.whyLost());
        }
        return true;
    }

    void leave() {
        if (session.watches.leave(this) && !(target instanceof RemoteNode)) {
            session.send(new Packet.Unwatch(id), order, null);
        }
    }

    /** Returns the action that ends one member's subscription and then its membership. */
    Runnable leaveAfter(Runnable unsubscribe) {
        return () -> {
            unsubscribe.run();
            leave();
        };
    }

    void opened(Packet.Watching answer) {
        if (subscribers != null) {
            subscribers.deliverAs(answer.buffer(), answer.priority());
        }
        outcome.complete(null);
    }

    void publish(Packet.Published packet) {
        Object payload = packet.body();
        if (subscribers == null || payload == null) {
            return;
        }
        EventMessage event = new EventMessage((Topic) target, payload, packet.sequence(), packet.at(), false);
        if (packet.isReplayed()) {
            subscribers.replay(event);
        } else {
            subscribers.broadcast(event, packet.from()).forEach(refusal -> refusal.report(null));
        }
    }

    void fail(Failure failure) {
        if (close() && !outcome.complete(failure)) {
            watchers.fireAll(ExitStatus.of(ExitStatus.Kind.NO_CONNECTION, failure.text(), null));
        }
    }

    void end(ExitStatus status) {
        if (close()) {
            outcome.complete(null);
            watchers.fireAll(status);
        }
    }

    private boolean close() {
        boolean wasOpen = session.watches.remove(this);
        if (wasOpen && subscribers != null) {
            subscribers.close();
        }
        return wasOpen;
    }
}
