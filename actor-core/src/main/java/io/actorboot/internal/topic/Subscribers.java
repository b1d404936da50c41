package io.actorboot.internal.topic;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.BatchSubmission;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.ShrinkingMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This node's subscribers to one topic, and the recent events that are kept for new subscribers.
 *
 * <p>The topic itself may be on this node or on another node. A broadcast runs on the publisher's thread. It appends
 * one envelope to each subscriber's mailbox, and submits the processes that it has woken to the scheduler in batches. A
 * subscriber that is a plain process is reached through its mailbox directly. Any other subscriber, such as a name, a
 * pool or another node, is reached through its ref.
 *
 * <p>This object's lock puts publishing and subscribing in one order, which is why a replay has no gap and no
 * duplicate. Refusals are reported after the lock is released, because dead-letter listeners are users' code.
 */
public final class Subscribers {

    private static final int LOOK_AHEAD = 32;

    private final NodeRuntime runtime;
    private final Consumer<Boolean> onPresence;
    private final Deque<EventMessage> buffer = new ArrayDeque<>(0);
    private final ShrinkingMap<Object, Subscriber> byIdentity = new ShrinkingMap<>();

    /** The subscribers, in no order and without gaps. Each subscriber knows its index. */
    private final ArrayList<Subscriber> subscribers = new ArrayList<>();

    private Lane lane = Lane.SYSTEM;
    private int bufferSize;
    private int peak;
    private boolean closed;

    /** The listener gets true when the first subscriber comes and false when the last leaves, under the lock. */
    public Subscribers(NodeRuntime runtime, Consumer<Boolean> onPresence) {
        this.runtime = runtime;
        this.onPresence = onPresence;
    }

    /** Sets how many events are kept, and the priority of events. Call it before the first event. */
    public synchronized void deliverAs(int events, MessagePriority priority) {
        bufferSize = events;
        lane = Lane.of(priority);
    }

    /** Returns the refusals, which the caller must {@linkplain Refusal#report report} outside the lock. */
    public synchronized List<Refusal> broadcast(EventMessage event, @Nullable ActorRef from) {
        keep(event);
        List<Refusal> refusals = new ArrayList<>(0);
        BatchSubmission woken = new BatchSubmission(runtime.scheduler, subscribers.size());
        try {
            offerToAll(event, from, woken, refusals);
        } finally {
            woken.flush(); // even if memory has run out, because nothing else would schedule these processes
        }
        return refusals;
    }

    private void offerToAll(
            EventMessage event, @Nullable ActorRef from, BatchSubmission woken, List<Refusal> refusals) {
        Lane into = lane;
        for (int i = 0; i < subscribers.size(); i++) {
            if (i % LOOK_AHEAD == 0) {
                prefetchFrom(i, into);
            }
            Subscriber subscriber = subscribers.get(i);
            LocalProcess direct = subscriber.direct;
            Mailbox mailbox = subscriber.mailbox;
            Envelope envelope = new Envelope(event, from, direct != null ? null : subscriber.ref.namedAddress());
            if (direct != null && mailbox != null && mailbox.offer(into, envelope) == DeliveryResult.ACCEPTED) {
                if (mailbox.wake()) {
                    woken.add(direct);
                }
            } else {
                offer(subscriber.ref, envelope, false, refusals);
            }
        }
    }

    /**
     * Reads the next mailboxes into the cache. An append is atomic, so its cache misses come one after another, but the
     * cache misses of plain reads overlap.
     */
    private void prefetchFrom(int first, Lane into) {
        int end = Math.min(first + LOOK_AHEAD, subscribers.size());
        for (int i = first; i < end; i++) {
            Mailbox mailbox = subscribers.get(i).mailbox;
            if (mailbox != null) {
                mailbox.prefetch(into);
            }
        }
    }

    /** Passes on an event that another node replays. */
    public synchronized void replay(EventMessage event) {
        keep(event);
        subscribers.forEach(subscriber -> replayTo(subscriber.ref, event));
    }

    /** The subscriber's capacity does not apply, or the replay would have a gap. */
    private void replayTo(Ref target, EventMessage event) {
        Envelope envelope = new Envelope(EventMessage.copyOf(event.payload(), true), null, target.namedAddress());
        List<Refusal> refusals = new ArrayList<>(0);
        offer(target, envelope, true, refusals);
        refusals.forEach(refusal -> runtime.execute(() -> refusal.report(null)));
    }

    /** A subscriber that has ended misses the event without a dead letter. */
    private void offer(Ref target, Envelope envelope, boolean forced, List<Refusal> refusals) {
        DeliveryResult result = target.offer(lane, envelope, forced, null);
        if (!result.isAccepted() && result != DeliveryResult.CLOSED) {
            refusals.add(new Refusal(target, lane, envelope, result));
        }
    }

    private void keep(EventMessage event) {
        if (bufferSize > 0 && !closed) {
            if (buffer.size() == bufferSize) {
                buffer.removeFirst();
            }
            buffer.addLast(event);
        }
    }

    /** Returns the action that cancels this subscription. A closed topic ignores the subscription. */
    public synchronized Runnable subscribe(LocalProcess process) {
        NameBinding<LocalProcess> name = process.nameBinding();
        Subscriber underItsName = name == null ? null : byIdentity.get(name);
        return subscribe(underItsName != null ? underItsName.identity : process, process.self);
    }

    public synchronized Runnable subscribe(Object identity, Ref target) {
        if (closed) {
            return () -> {};
        }
        Subscriber subscriber = requireNonNullElseGet(byIdentity.get(identity), () -> new Subscriber(identity, target));
        Runnable cancel = () -> unsubscribe(subscriber);
        if (subscriber.watches == 0) {
            byIdentity.put(identity, subscriber);
            subscriber.index = subscribers.size();
            subscribers.add(subscriber);
        }
        if (subscriber.watches++ == 0) {
            peak = Math.max(peak, subscribers.size());
            buffer.forEach(event -> replayTo(target, event));
            if (subscribers.size() == 1) {
                onPresence.accept(true);
            }
        }
        return cancel;
    }

    private synchronized void unsubscribe(Subscriber subscriber) {
        if (closed || --subscriber.watches > 0) {
            return;
        }
        byIdentity.remove(subscriber.identity);
        Subscriber last = subscribers.removeLast();
        if (last != subscriber) {
            last.index = subscriber.index;
            subscribers.set(last.index, last);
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

    public synchronized void close() {
        closed = true;
        buffer.clear();
        subscribers.forEach(subscriber -> byIdentity.remove(subscriber.identity));
        subscribers.clear();
        subscribers.trimToSize();
    }

    /** The copy of an event that a subscriber has refused. */
    public record Refusal(Ref target, Lane lane, Envelope envelope, DeliveryResult result) {
        public void report(@Nullable LocalProcess sender) {
            Undeliverable.refused(target, lane, envelope, result, sender);
        }
    }

    /** One receiver of the topic's events, however many watches it has on the topic. The outer lock guards it. */
    private static final class Subscriber {

        /** The subscriber's process or, if the subscription outlasts restarts, the binding of its name. */
        final Object identity;

        final Ref ref;

        /** Set if events can go straight into this process's mailbox. */
        final @Nullable LocalProcess direct;

        /** That mailbox, kept here because the process object is on a cache line that its runner writes to. */
        final @Nullable Mailbox mailbox;

        int index;
        int watches;

        Subscriber(Object identity, Ref ref) {
            this.identity = identity;
            this.ref = ref;
            this.direct =
                    identity instanceof LocalProcess process && !process.kind().routes() ? process : null;
            this.mailbox = direct == null ? null : direct.mailbox;
        }
    }
}
