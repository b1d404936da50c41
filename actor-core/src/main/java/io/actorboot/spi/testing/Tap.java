package io.actorboot.spi.testing;

import io.actorboot.ActorNode;
import io.actorboot.Delivery;
import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import org.jspecify.annotations.Nullable;

/** Sees what processes do, and can interfere, for a test. It is called on the acting thread. */
public interface Tap {

    /** The node is made, and its applications are about to start. */
    void starting(ActorNode node);
    /** A message is about to be delivered. Returns null to let it, or else what its sender is told instead. */
    @Nullable
    Delivery sending(Participant actor, Participant target, Object message);

    /** A call is about to be delivered. Returns true to take it over, and answer through the reply or not at all. */
    boolean calling(Participant actor, Participant target, Object request, Reply reply);

    /** A factory has made an actor. What this throws counts as thrown by that factory. */
    void spawning(Participant parent, Participant child);

    /** A name, an alias or a topic is about to be registered. What this throws, the registration does. */
    void registering(Participant actor, Participant what);

    /** A topic has been registered. */
    void registered(TopicPublisher publisher);

    /** Tells of an effect that it cannot change. A link or a monitor is told of before its target is looked for. */
    void happened(Kind kind, Participant actor, @Nullable Participant target, @Nullable Object value);

    /** The effects that are only told of, each with its value. */
    enum Kind {
        /** The reply or the exception. */
        REPLY,
        /** The child's ref. */
        SPAWN,
        /** The target, as for the next three. */
        LINK,
        UNLINK,
        MONITOR,
        DEMONITOR,
        /** The status. */
        EXIT_SIGNAL,
        /** The payload. */
        EVENT,
        /** A word for the change. */
        CRON,
        /** What was thrown. */
        CRASH,
        /** The status. */
        STOP
    }
}
