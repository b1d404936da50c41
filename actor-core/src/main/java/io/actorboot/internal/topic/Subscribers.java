package io.actorboot.internal.topic;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.internal.topic.FanOut.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This node's subscribers to one topic, and the recent events that are kept for new subscribers.
 *
 * <p>The topic itself may be on this node or on another node. A broadcast is a {@link FanOut}.
 *
 * <p>This object's lock puts publishing and subscribing in one order, which is why a replay has no gap and no
 * duplicate. Refusals are reported after the lock is released, because dead-letter listeners are users' code.
 */
public final class Subscribers {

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
        return new FanOut(lane, event, from, null).offerTo(runtime, subscribers);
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
        FanOut.offer(target, lane, envelope, true, refusals);
        refusals.forEach(refusal -> runtime.execute(() -> refusal.report(null)));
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

    /** One receiver of the topic's events, however many watches it has on the topic. The outer lock guards it. */
    private static final class Subscriber extends FanOut.Receiver {

        /** The subscriber's process or, if the subscription outlasts restarts, the binding of its name. */
        final Object identity;

        int index;
        int watches;

        Subscriber(Object identity, Ref ref) {
            super(ref, identity instanceof LocalProcess process ? process : null);
            this.identity = identity;
        }
    }
}
