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

/** What one other node watches here. */
final class ServedWatches {

    private static final int MAX_WATCHES = 1_000_000;

    private final Session session;

    /** Guarded by this. */
    private final ShrinkingMap<Long, Served> byId = new ShrinkingMap<>();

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

    private synchronized int size() {
        return byId.size();
    }

    private @Nullable Failure watch(long id, Ref target) {
        for (Watchers watchers = target.watchers(); watchers != null; watchers = target.watchers()) {
            Served served = new Served(id, Session.orderOf(target.watchedProcess()), watchers, null);
            if (served.open(0, MessagePriority.HIGH)) {
                return null;
            }
        }
        return target.whyMissing();
    }

    private @Nullable Failure subscribe(long id, TopicRef name) {
        for (LocalTopic topic = name.find(); topic != null; topic = name.find()) {
            Served served = new Served(id, topic.owner.id(), topic.watchers, topic.subscribers);
            // So that the topic cannot close, and send its notice, between the answer and the replay.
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
        Served served = take(id);
        if (served != null) {
            served.withdraw();
        }
    }

    private synchronized @Nullable Served take(long id) {
        return byId.remove(id);
    }

    void removeAll() {
        List<Served> all;
        synchronized (this) {
            all = byId.values();
            all.forEach(served -> byId.remove(served.id));
        }
        all.forEach(Served::withdraw);
    }

    /** All its packets have the order of the watched process, so the notice follows that one's last messages. */
    private final class Served implements Watch {

        final long id;
        final long order;
        final Watchers registeredAt;
        final @Nullable Subscribers audience;

        /** Guarded by the audience. */
        Runnable unsubscribe = () -> {};

        Served(long id, long order, Watchers registeredAt, @Nullable Subscribers audience) {
            this.audience = audience;
            this.id = id;
            this.order = order;
            this.registeredAt = registeredAt;
        }

        /** Its lock keeps the notice behind the answer. Returns false if the target has ended. */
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
            // A name may have had no holder when the watch began. A process is released in a turn of its own.
            long behind = order != 0 ? order : Session.orderOf(LocalProcess.runningOn(Runner.current()));
            try {
                session.send(new Packet.Notice(id, status), behind, null);
            } catch (BadMessageException e) {
                session.send(new Packet.Notice(id, Session.withoutCause(status)), behind, null);
            }
        }

        void withdraw() {
            registeredAt.remove(this);
            if (audience != null) {
                synchronized (audience) { // the subscription may be being made just now
                    unsubscribe.run();
                }
            }
        }
    }

    /** Stands among a topic's subscribers for all those of another node. No user ever holds one. */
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
