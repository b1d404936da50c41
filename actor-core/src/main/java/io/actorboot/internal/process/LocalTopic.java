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
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.inspect.TopicInfo;
import io.actorboot.spi.testing.Tap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One registration of a topic. Its audience's lock guards the sequence. */
final class LocalTopic implements TopicPublisher {

    final TopicRef ref;
    final LocalProcess owner;
    final TopicOptions options;
    final Subscribers audience;
    final Watchers watchers = new Watchers();

    /** Tells this registration from others of the name, for a publisher on another node. */
    final long token;

    private long sequence;

    LocalTopic(TopicRef ref, LocalProcess owner, TopicOptions options, long token) {
        this.ref = ref;
        this.owner = owner;
        this.options = options;
        this.token = token;
        this.audience = new Subscribers(owner.runtime.scheduler, present -> {
            if (options.notification()) {
                ChildSupervision.tell(owner, present ? new FirstSubscriberCame(ref) : new LastSubscriberLeft(ref));
            }
        });
        audience.deliverAs(options.buffer(), options.priority());
    }

    @Override
    public Topic topic() {
        return ref;
    }

    @Override
    public Delivery publish(Object payload) {
        requireNonNull(payload, "payload");
        LocalProcess sender = LocalProcess.on(Runner.current());
        ActorRef from = sender == null ? null : sender.self;
        if (HeldEffects.hold(sender, SendGate.Kind.PUBLISH, ref, payload, () -> publish(payload, sender, from))) {
            return Delivery.ACCEPTED;
        }
        if (Thread.holdsLock(audience)) { // a log sink, told of a deep mailbox in mid-broadcast
            owner.runtime.execute(() -> publish(payload, sender, from));
            return Delivery.ACCEPTED;
        }
        return publish(payload, sender, from);
    }

    /** The sender is set if it is a process of this node. */
    Delivery publish(Object payload, @Nullable LocalProcess sender, @Nullable ActorRef from) {
        owner.runtime.tell(Tap.Kind.EVENT, sender, ref, payload);
        boolean closing = owner.runtime.refuses(sender);
        List<Subscribers.Refusal> refusals = closing ? null : broadcast(payload, from);
        if (refusals == null) {
            DeadLetter.Reason reason = closing ? DeadLetter.Reason.NODE_CLOSING : DeadLetter.Reason.NO_SUCH_ACTOR;
            owner.runtime.deadLetters.record(payload, from, owner.self.address(), reason);
            return closing ? Delivery.NODE_CLOSING : Delivery.NO_SUCH_ACTOR;
        }
        refusals.forEach(refusal -> refusal.report(sender));
        owner.runtime.interleave();
        return Delivery.ACCEPTED;
    }

    /** Returns null if the topic is closed. */
    private @Nullable List<Subscribers.Refusal> broadcast(Object payload, @Nullable ActorRef from) {
        synchronized (audience) {
            return audience.isClosed()
                    ? null
                    : audience.broadcast(
                            new EventMessage(ref, payload, ++sequence, owner.runtime.time.now(), false), from);
        }
    }

    TopicInfo describe() {
        synchronized (audience) {
            return new TopicInfo(ref.name(), new ProcessView(owner), audience.size(), sequence, audience.buffered());
        }
    }

    @Override
    public void close() {
        // The topic closes even if the transaction fails, but only after the events of the same transaction.
        SendGate.Effect effect =
                new SendGate.Effect(SendGate.Kind.CLOSE_TOPIC, ref, null, this::closeNow, this::closeNow);
        if (!HeldEffects.hold(LocalProcess.on(Runner.current()), effect)) {
            closeNow();
        }
    }

    void closeNow() {
        if (!owner.runtime.topics.remove(this)) {
            return;
        }
        audience.close();
        synchronized (owner) {
            owner.extras().holdings.remove(this);
        }
        watchers.fireAll(Naming.UNREGISTERED);
    }

    @Override
    public String toString() {
        return "the publisher of " + ref;
    }
}
