package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.FirstSubscriberCame;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.Offer;
import io.actorboot.internal.registry.Binding;
import io.actorboot.internal.scheduler.Broadcast;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.Tap;
import io.actorboot.spi.TopicInfo;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One registration of a topic. Its lock puts publishing and subscribing in one order, which is why a replay has no gap
 * and no duplicate. Refusals are reported after that lock, since dead-letter listeners are users' code.
 */
final class LocalTopic implements TopicPublisher {

    final TopicRef ref;
    final LocalProcess owner;
    final Watchers watchers = new Watchers();

    private final TopicOptions options;
    private final Lane lane;
    private final Deque<EventMail> buffer = new ArrayDeque<>(0);
    private final ShrinkingMap<Object, Subscriber> byIdentity = new ShrinkingMap<>();

    /** In no order, and without holes. */
    private final ArrayList<Subscriber> subscribers = new ArrayList<>();

    private int peak;
    private long sequence;
    private boolean closed;

    LocalTopic(TopicRef ref, LocalProcess owner, TopicOptions options) {
        this.ref = ref;
        this.owner = owner;
        this.options = options;
        this.lane = Lane.of(options.priority());
    }

    @Override
    public Topic topic() {
        return ref;
    }

    @Override
    public Delivery publish(Object payload) {
        requireNonNull(payload, "payload");
        LocalProcess sender = LocalProcess.on(Runner.current());
        SendGate gate = sender == null ? null : sender.closedGate();
        if (gate != null) {
            gate.hold(() -> publish(payload, sender), () -> {});
            return Delivery.ACCEPTED;
        }
        if (Thread.holdsLock(this)) { // a log sink, told of a deep mailbox in mid-broadcast
            owner.runtime.execute(() -> publish(payload, sender));
            return Delivery.ACCEPTED;
        }
        return publish(payload, sender);
    }

    private Delivery publish(Object payload, @Nullable LocalProcess sender) {
        ActorRef from = sender == null ? null : sender.self;
        owner.runtime.tell(Tap.Kind.EVENT, sender, ref, payload);
        boolean closing = owner.runtime.refuses(sender);
        List<Refusal> refusals = closing ? null : broadcast(payload, from);
        if (refusals == null) {
            DeadLetter.Reason reason = closing ? DeadLetter.Reason.NODE_CLOSING : DeadLetter.Reason.NO_SUCH_ACTOR;
            owner.runtime.deadLetters.record(payload, from, owner.self.address(), reason);
            return closing ? Delivery.NODE_CLOSING : Delivery.NO_SUCH_ACTOR;
        }
        refusals.forEach(
                refusal -> Post.refused(refusal.target(), lane, refusal.envelope(), Delivery.MAILBOX_FULL, sender));
        owner.runtime.interleave();
        return Delivery.ACCEPTED;
    }

    /** Returns null if the topic is closed. */
    private synchronized @Nullable List<Refusal> broadcast(Object payload, @Nullable ActorRef from) {
        if (closed) {
            return null;
        }
        EventMail event = new EventMail(ref, payload, ++sequence, owner.runtime.time.now(), false);
        if (options.buffer() > 0) {
            if (buffer.size() == options.buffer()) {
                buffer.removeFirst();
            }
            buffer.addLast(event);
        }
        List<Refusal> refusals = new ArrayList<>(0);
        Broadcast woken = new Broadcast(owner.runtime.scheduler, subscribers.size());
        for (int i = 0; i < subscribers.size(); i++) {
            Subscriber subscriber = subscribers.get(i);
            LocalProcess direct = subscriber.direct;
            Mailbox mailbox = subscriber.mailbox;
            Envelope envelope = new Envelope(event, from, direct != null ? null : subscriber.ref.via());
            if (direct != null && mailbox != null && mailbox.offer(lane, envelope) == Offer.QUEUED) {
                if (mailbox.wake()) {
                    woken.add(direct);
                }
            } else if (subscriber.ref.offer(lane, envelope, false, null) == Delivery.MAILBOX_FULL) {
                refusals.add(new Refusal(subscriber.ref, envelope));
            }
        }
        woken.flush();
        return refusals;
    }

    /** Returns null if the topic is closed. */
    synchronized @Nullable Subscriber subscribe(LocalProcess process) {
        Binding<LocalProcess> name = process.extras().name;
        Subscriber underItsName = name == null ? null : byIdentity.get(name);
        return subscribe(underItsName != null ? underItsName.identity : process, process.self);
    }

    synchronized @Nullable Subscriber subscribe(Object identity, Ref target) {
        if (closed) {
            return null;
        }
        Subscriber subscriber = byIdentity.get(identity);
        if (subscriber == null) {
            subscriber = new Subscriber(this, identity, target);
            subscriber.place = subscribers.size();
            subscribers.add(subscriber);
            peak = Math.max(peak, subscribers.size());
            byIdentity.put(identity, subscriber);
            for (EventMail event : buffer) {
                // Past the subscriber's capacity too, or the replay would have a gap.
                target.offer(lane, new Envelope(event.replayed(), null, target.via()), true, null);
            }
            if (subscribers.size() == 1) {
                notifyOwner(new FirstSubscriberCame(ref));
            }
        }
        subscriber.watches++;
        return subscriber;
    }

    synchronized void unsubscribe(Subscriber subscriber) {
        if (closed || --subscriber.watches > 0) {
            return;
        }
        byIdentity.remove(subscriber.identity);
        Subscriber last = subscribers.removeLast();
        if (last != subscriber) {
            last.place = subscriber.place;
            subscribers.set(last.place, last);
        }
        if (subscribers.size() <= peak / 4) {
            subscribers.trimToSize();
            peak = subscribers.size();
        }
        if (subscribers.isEmpty()) {
            notifyOwner(new LastSubscriberLeft(ref));
        }
    }

    synchronized TopicInfo describe() {
        return new TopicInfo(ref.name(), new ProcessView(owner), subscribers.size(), sequence, buffer.size());
    }

    private void notifyOwner(Object notice) {
        if (options.notification()) {
            Children.tell(owner, notice);
        }
    }

    @Override
    public void close() {
        LocalProcess closer = LocalProcess.on(Runner.current());
        SendGate gate = closer == null ? null : closer.closedGate();
        if (gate != null) {
            gate.hold(this::closeNow, this::closeNow); // after what the same transaction has published
        } else {
            closeNow();
        }
    }

    void closeNow() {
        if (!owner.runtime.topics.remove(this)) {
            return;
        }
        synchronized (this) {
            closed = true;
            buffer.clear();
            subscribers.forEach(subscriber -> byIdentity.remove(subscriber.identity));
            subscribers.clear();
            subscribers.trimToSize();
        }
        synchronized (owner) {
            owner.extras().holdings.remove(this);
        }
        watchers.fireAll(Naming.UNREGISTERED);
    }

    @Override
    public String toString() {
        return "the publisher of " + ref;
    }

    private record Refusal(Ref target, Envelope envelope) {}
}
