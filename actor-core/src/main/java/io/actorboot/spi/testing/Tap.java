package io.actorboot.spi.testing;

import io.actorboot.ActorNode;
import io.actorboot.Delivery;
import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import org.jspecify.annotations.Nullable;

/** Lets a test see what processes do, and interfere. It is called on the thread that acts. */
public interface Tap {

    /** The node is made, and its applications are about to start. */
    void starting(ActorNode node);
    /**
     * A message is about to be delivered. Returns null to let it pass, or else the result that its sender gets instead.
     */
    @Nullable
    Delivery sending(Participant actor, Participant target, Object message);

    /**
     * A call is about to be delivered. Returns true to take it over, and then answers through the reply or not at all.
     */
    boolean calling(Participant actor, Participant target, Object request, Reply reply);

    /** A factory has made an actor. What this throws counts as thrown by that factory. */
    void spawning(Participant parent, Participant child);

    /** A name, an alias or a topic is about to be registered. If this method throws, the registration throws. */
    void registering(Participant actor, Participant what);

    /** A topic has been registered. */
    void registered(TopicPublisher publisher);

    /**
     * Reports an effect that the test cannot change. A link or a monitor is reported before its target is looked up.
     */
    void happened(Kind kind, Participant actor, @Nullable Participant target, @Nullable Object value);

    /** The effects that are only reported. The comment of each constant says what its value is. */
    enum Kind {
        /** The reply or the exception. */
        REPLY,
        /** The child's ref. */
        SPAWN,
        /** The target. The next three constants have the same value. */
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
