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
import io.actorboot.spi.Tap;
import io.actorboot.spi.TopicInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One registration of a topic. Its audience's lock guards the sequence. */
final class LocalTopic implements TopicPublisher {

    final TopicRef ref;
    final LocalProcess owner;
    final TopicOptions options;
    final Audience audience;
    final Watchers watchers = new Watchers();

    /** Tells this registration from others of the name, for a publisher on another node. */
    final long token;

    private long sequence;

    LocalTopic(TopicRef ref, LocalProcess owner, TopicOptions options, long token) {
        this.ref = ref;
        this.owner = owner;
        this.options = options;
        this.token = token;
        this.audience = new Audience(owner.runtime.scheduler, present -> {
            if (options.notification()) {
                Children.tell(owner, present ? new FirstSubscriberCame(ref) : new LastSubscriberLeft(ref));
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
        SendGate gate = sender == null ? null : sender.closedGate();
        if (gate != null) {
            gate.hold(() -> publish(payload, sender, from), () -> {});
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
        List<Audience.Refusal> refusals = closing ? null : broadcast(payload, from);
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
    private @Nullable List<Audience.Refusal> broadcast(Object payload, @Nullable ActorRef from) {
        synchronized (audience) {
            return audience.isClosed()
                    ? null
                    : audience.broadcast(
                            new EventMail(ref, payload, ++sequence, owner.runtime.time.now(), false), from);
        }
    }

    TopicInfo describe() {
        synchronized (audience) {
            return new TopicInfo(ref.name(), new ProcessView(owner), audience.size(), sequence, audience.buffered());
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
