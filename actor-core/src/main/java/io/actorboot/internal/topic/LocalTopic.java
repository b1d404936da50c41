package io.actorboot.internal.topic;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.FirstSubscriberCame;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.inspect.ProcessView;
import io.actorboot.internal.process.ChildSupervision;
import io.actorboot.internal.process.HeldEffects;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Naming;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.inspect.TopicInfo;
import io.actorboot.spi.testing.Tap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One registration of a topic on this node. The lock of {@link #subscribers} guards the sequence number. */
public final class LocalTopic implements TopicPublisher {

    public final TopicRef ref;
    public final LocalProcess owner;
    public final TopicOptions options;
    public final Subscribers subscribers;
    public final Watchers watchers = new Watchers();

    /** Distinguishes this registration from others of the same name, for a publisher on another node. */
    public final long token;

    private final NodeRuntime runtime;
    private long sequence;

    LocalTopic(TopicRef ref, LocalProcess owner, TopicOptions options, long token) {
        this.ref = ref;
        this.owner = owner;
        this.options = options;
        this.token = token;
        this.runtime = owner.runtime;
        this.subscribers = new Subscribers(owner.runtime, hasSubscribers -> {
            if (options.notification()) {
                ChildSupervision.sendNotice(
                        owner, hasSubscribers ? new FirstSubscriberCame(ref) : new LastSubscriberLeft(ref));
            }
        });
        subscribers.deliverAs(options.buffer(), options.priority());
    }

    @Override
    public Topic topic() {
        return ref;
    }

    @Override
    public Delivery publish(Object payload) {
        requireNonNull(payload, "payload");
        LocalProcess sender = LocalProcess.runningOn(Runner.current());
        ActorRef from = sender == null ? null : sender.self;
        if (sender != null) {
            sender.countSent(sender.runner());
        }
        if (HeldEffects.hold(
                sender, SendGate.Kind.PUBLISH, ref, payload, held -> publish(requireNonNull(held), sender, from))) {
            return Delivery.ACCEPTED;
        }
        if (Thread.holdsLock(subscribers)) {
            // The caller is a log sink that was told of a deep mailbox in the middle of a broadcast.
            runtime.execute(() -> publish(payload, sender, from));
            return Delivery.ACCEPTED;
        }
        return publish(payload, sender, from);
    }

    /** Publishes at once, even in a transaction. The sender is set if it is a process of this node. */
    public Delivery publish(Object payload, @Nullable LocalProcess sender, @Nullable ActorRef from) {
        runtime.reportToTest(Tap.Kind.EVENT, sender, ref, payload);
        boolean closing = runtime.refusesSender(sender);
        List<FanOut.Refusal> refusals = closing ? null : broadcast(payload, from);
        if (refusals == null) {
            DeliveryResult refusal = closing ? DeliveryResult.NODE_CLOSING : DeliveryResult.CLOSED;
            runtime.deadLetters.record(payload, from, owner.self.address(), refusal, () -> "");
            return refusal.toDelivery(payload, ref);
        }
        refusals.forEach(refusal -> refusal.report(sender));
        runtime.interleave();
        return Delivery.ACCEPTED;
    }

    /** Returns null if the topic is closed. */
    private @Nullable List<FanOut.Refusal> broadcast(Object payload, @Nullable ActorRef from) {
        synchronized (subscribers) {
            if (subscribers.isClosed()) {
                return null;
            }
            return subscribers.broadcast(new EventMessage(ref, payload, ++sequence, runtime.time.now(), false), from);
        }
    }

    TopicInfo describe() {
        synchronized (subscribers) {
            return new TopicInfo(
                    ref.name(), new ProcessView(owner), subscribers.size(), sequence, subscribers.buffered());
        }
    }

    @Override
    public void close() {
        // The topic closes even if the transaction fails, but only after the events of the same transaction.
        var effect = new SendGate.Effect(SendGate.Kind.CLOSE_TOPIC, ref, null, any -> closeNow(), this::closeNow);
        if (!HeldEffects.hold(LocalProcess.runningOn(Runner.current()), effect)) {
            closeNow();
        }
    }

    public void closeNow() {
        // Each step may be repeated, in case memory runs out.
        Topics.of(runtime).remove(this);
        subscribers.close();
        watchers.fireAll(Naming.UNREGISTERED);
        owner.cancelOnRelease(this);
    }

    @Override
    public String toString() {
        return "the publisher of " + ref;
    }
}
