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
 * One watch on a target of another node. Its members register here before that node is asked, so that the first of them
 * misses nothing that the asking sets off. If the answer is no, none gets a notice: each learns it from the outcome.
 */
final class SharedWatch {

    final Session session;
    final long id;
    final Watchable target;
    final Watchers watchers = new Watchers();

    /** Set for a topic. */
    final @Nullable Subscribers subscribers;

    /** The other node's answer, which is null for yes. */
    final CompletableFuture<@Nullable Failure> outcome = new CompletableFuture<>();

    /** Guarded by the session's table of these. */
    int members;

    private final AtomicBoolean asked = new AtomicBoolean();
    private volatile long order;

    SharedWatch(Session session, long id, Watchable target) {
        this.session = session;
        this.id = id;
        this.target = target;
        this.subscribers = target instanceof TopicRef ? new Subscribers(session.runtime, present -> {}) : null;
    }

    /** Asks the other node, behind what the member has sent it so far. Returns false if another member has asked. */
    boolean ask(long memberOrder) {
        if (asked.getAndSet(true)) {
            return false;
        }
        order = memberOrder;
        if (target instanceof RemoteNode) {
            var unused = session.connectOutcome.thenAccept(failure -> {
                if (session.isLost()) {
                    lose();
                } else {
                    outcome.complete(null);
                }
            });
            return true;
        }
        Long previous = session.watches.takeLastLeft(target);
        if (previous != null) { // said again on this link, or the owner might not hear that the last subscriber left
            session.send(new Packet.Unwatch(previous), memberOrder, null);
        }
        Watchable there = target instanceof TopicRef topic ? session.mapped(topic) : session.mapped((RemoteRef) target);
        if (!session.send(new Packet.Watch(id, there), memberOrder, null).isAccepted()) {
            lose();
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

    void lose() {
        fail(session.whyLost());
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
