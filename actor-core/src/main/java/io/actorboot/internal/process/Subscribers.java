package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.Offer;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.BatchSubmission;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.support.ShrinkingMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node's subscribers to one topic, here or elsewhere, and the events that it keeps for new ones. Its lock puts
 * publishing and subscribing in one order, which is why a replay has no gap and no duplicate. Refusals are reported
 * after that lock, since dead-letter listeners are users' code.
 */
final class Subscribers {

    private static final int LOOK_AHEAD = 32;

    private final Scheduler scheduler;
    private final Consumer<Boolean> onPresence;
    private final Deque<EventMessage> buffer = new ArrayDeque<>(0);
    private final ShrinkingMap<Object, Subscriber> byIdentity = new ShrinkingMap<>();

    /** In no order, and without holes. */
    private final ArrayList<Subscriber> subscribers = new ArrayList<>();

    private Lane lane = Lane.SYSTEM;
    private int bufferSize;
    private int peak;
    private boolean closed;

    /** The listener hears of the first subscriber's coming and the last one's going, under the lock. */
    Subscribers(Scheduler scheduler, Consumer<Boolean> onPresence) {
        this.scheduler = scheduler;
        this.onPresence = onPresence;
    }

    /** Before the first event. */
    synchronized void deliverAs(int events, MessagePriority priority) {
        bufferSize = events;
        lane = Lane.of(priority);
    }

    /** Returns what must be {@linkplain Refusal#report reported}. */
    synchronized List<Refusal> broadcast(EventMessage event, @Nullable ActorRef from) {
        keep(event);
        List<Refusal> refusals = new ArrayList<>(0);
        Lane into = lane;
        BatchSubmission woken = new BatchSubmission(scheduler, subscribers.size());
        for (int i = 0; i < subscribers.size(); i++) {
            if (i % LOOK_AHEAD == 0) {
                prefetchFrom(i, into);
            }
            Subscriber subscriber = subscribers.get(i);
            LocalProcess direct = subscriber.direct;
            Mailbox mailbox = subscriber.mailbox;
            Envelope envelope = new Envelope(event, from, direct != null ? null : subscriber.ref.via());
            if (direct != null && mailbox != null && mailbox.offer(into, envelope) == Offer.QUEUED) {
                if (mailbox.wake()) {
                    woken.add(direct);
                }
            } else if (subscriber.ref.offer(into, envelope, false, null) == Delivery.MAILBOX_FULL) {
                refusals.add(new Refusal(subscriber.ref, into, envelope));
            }
        }
        woken.flush();
        return refusals;
    }

    /** An append is atomic, so its cache misses come one after another. Those of plain reads overlap. */
    private void prefetchFrom(int first, Lane into) {
        int end = Math.min(first + LOOK_AHEAD, subscribers.size());
        for (int i = first; i < end; i++) {
            Mailbox mailbox = subscribers.get(i).mailbox;
            if (mailbox != null) {
                mailbox.prefetch(into);
            }
        }
    }

    /** Passes on what another node replays. */
    synchronized void replay(EventMessage event) {
        keep(event);
        subscribers.forEach(subscriber -> replayTo(subscriber.ref, event));
    }

    /** Past the subscriber's capacity too, or the replay would have a gap. */
    private void replayTo(Ref target, EventMessage event) {
        target.offer(lane, new Envelope(event.replayed(), null, target.via()), true, null);
    }

    private void keep(EventMessage event) {
        if (bufferSize > 0 && !closed) {
            if (buffer.size() == bufferSize) {
                buffer.removeFirst();
            }
            buffer.addLast(event);
        }
    }

    /** Returns null if the topic is closed. */
    synchronized @Nullable Subscriber subscribe(LocalProcess process) {
        NameBinding<LocalProcess> name = process.extras().name;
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
            buffer.forEach(event -> replayTo(target, event));
            if (subscribers.size() == 1) {
                onPresence.accept(true);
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
            onPresence.accept(false);
        }
    }

    synchronized int size() {
        return subscribers.size();
    }

    synchronized int buffered() {
        return buffer.size();
    }

    synchronized boolean isClosed() {
        return closed;
    }

    synchronized void close() {
        closed = true;
        buffer.clear();
        subscribers.forEach(subscriber -> byIdentity.remove(subscriber.identity));
        subscribers.clear();
        subscribers.trimToSize();
    }

    /** A full subscriber's copy. */
    record Refusal(Ref target, Lane lane, Envelope envelope) {

        void report(@Nullable LocalProcess sender) {
            Undeliverable.refused(target, lane, envelope, Delivery.MAILBOX_FULL, sender);
        }
    }
}
