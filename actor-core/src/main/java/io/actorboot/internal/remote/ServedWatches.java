package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.AddressRef;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.internal.topic.LocalTopic;
import io.actorboot.internal.topic.Subscribers;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Packet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The links, monitors and subscriptions that one other node has on targets of this node.
 *
 * <p>This is the other end of a {@link SharedWatch}. The other node sends one request for each target, under an id that
 * it chooses. This node registers a watch on the target, and answers with a confirmation or a failure. When the target
 * ends, the watch sends a notice. If the target is a topic, the watch also subscribes, and each event crosses the
 * network once, however many processes subscribe on the other node. All watches are removed when the session is lost.
 *
 * <p>The confirmation, the events and the notice must arrive in that order. They are all sent under the order number of
 * the watched process, which also keeps the notice behind the last messages of that process.
 */
final class ServedWatches {

    private static final int MAX_WATCHES = 1_000_000;

    private final Session session;

    /** Guarded by this. */
    private final ShrinkingMap<Long, ServedWatch> byId = new ShrinkingMap<>();

    ServedWatches(Session session) {
        this.session = session;
    }

    void add(long id, @Nullable Watchable target) {
        Failure failure;
        if (size() >= MAX_WATCHES) {
            failure = Failure.notAllowed("a node may watch at most " + MAX_WATCHES + " targets on another.");
        } else if (target instanceof TopicRef topic) {
            failure = subscribe(id, topic);
        } else {
            failure = target instanceof Ref ref ? watch(id, ref) : Failure.ended(null);
        }
        if (failure != null) {
            session.sendFailure(id, failure, 0);
        }
        if (session.isLost()) {
            removeAll();
        }
    }

    synchronized int size() {
        return byId.size();
    }

    private @Nullable Failure watch(long id, Ref target) {
        for (Watchers watchers = target.watchers(); watchers != null; watchers = target.watchers()) {
            ServedWatch served = new ServedWatch(id, Session.orderOf(target.watchedProcess()), watchers, null);
            if (served.open(0, MessagePriority.HIGH)) {
                return null;
            }
        }
        return target.whyMissing();
    }

    private @Nullable Failure subscribe(long id, TopicRef name) {
        for (LocalTopic topic = name.find(); topic != null; topic = name.find()) {
            ServedWatch served = new ServedWatch(id, topic.owner.id(), topic.watchers, topic.subscribers);
            // The lock keeps the topic from closing, and sending its notice, between the confirmation and the replay.
            synchronized (topic.subscribers) {
                if (served.open(topic.options.buffer(), topic.options.priority())) {
                    served.unsubscribe = topic.subscribers.subscribe(served, new RemoteSubscriberRef(id, topic.owner));
                    return null;
                }
            }
        }
        return TopicRef.NOT_REGISTERED;
    }

    void remove(long id) {
        ServedWatch served = take(id);
        if (served != null) {
            served.withdraw();
        }
    }

    private synchronized @Nullable ServedWatch take(long id) {
        return byId.remove(id);
    }

    void removeAll() {
        List<ServedWatch> all;
        synchronized (this) {
            all = byId.values();
            all.forEach(served -> byId.remove(served.id));
        }
        all.forEach(ServedWatch::withdraw);
    }

    /** One watch of the other node. All its packets have the order number of the watched process. */
    private final class ServedWatch implements Watch {

        final long id;
        final long order;
        final Watchers registeredAt;
        final @Nullable Subscribers subscribers;

        /** Guarded by the lock of the subscribers. */
        Runnable unsubscribe = () -> {};

        ServedWatch(long id, long order, Watchers registeredAt, @Nullable Subscribers subscribers) {
            this.subscribers = subscribers;
            this.id = id;
            this.order = order;
            this.registeredAt = registeredAt;
        }

        /**
         * Registers and confirms the watch, or returns false if the target has ended. The lock keeps the notice behind
         * the confirmation.
         */
        synchronized boolean open(int buffer, MessagePriority priority) {
            if (!registeredAt.add(this)) {
                return false;
            }
            synchronized (ServedWatches.this) {
                byId.put(id, this);
            }
            session.send(new Packet.Watching(id, buffer, priority), order, null);
            return true;
        }

        @Override
        public synchronized void fire(ExitStatus status) {
            take(id);
            // A name may have had no holder when the watch began. A process is released in a turn of its own, so the
            // running process is the one that has ended.
            long noticeOrder = order != 0 ? order : Session.orderOf(LocalProcess.runningOn(Runner.current()));
            try {
                session.send(new Packet.Notice(id, status), noticeOrder, null);
            } catch (BadMessageException e) {
                session.send(new Packet.Notice(id, Session.withoutCause(status)), noticeOrder, null);
            }
        }

        void withdraw() {
            registeredAt.remove(this);
            if (subscribers != null) {
                // Another thread may be making the subscription just now.
                synchronized (subscribers) {
                    unsubscribe.run();
                }
            }
        }
    }

    /** Represents all subscribers of the other node among a topic's subscribers. No user ever holds this ref. */
    private final class RemoteSubscriberRef extends AddressRef {

        private final long id;
        private final LocalProcess owner;

        RemoteSubscriberRef(long id, LocalProcess owner) {
            super(session.runtime, session.nodeRef().address);
            this.id = id;
            this.owner = owner;
        }

        @Override
        public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
            Event event = ((EventMessage) requireNonNull(envelope.message())).payload();
            Packet packet = new Packet.Published(
                    id, envelope.sender(), event.sequence(), event.publishedAt(), event.isReplayed(), event.payload());
            return session.trySend(packet, owner.id(), RemoteSendSettings.compressionOf(owner));
        }
    }
}
