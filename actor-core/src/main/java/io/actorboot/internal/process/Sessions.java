package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.spi.transport.NodeRequest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the processes need of a node's network. Safe on any thread. */
public interface Sessions {

    /** Returns the session with a node, and has that dialled if there is none. It may be lost already. */
    Session to(String node);

    /** The present session with a node. It dials nobody. */
    default @Nullable Session live(String node) {
        return null;
    }

    /** Whether any mail waits for its connection to be made. */
    default boolean haveEarlyMail() {
        return false;
    }

    /** Why a node could not be reached, if that was tried lately. */
    default Optional<String> lastFailure(String node) {
        return Optional.empty();
    }

    /** Runs an errand that another node calls with. It may block, and what it throws goes back. */
    @Nullable
    Object run(Session session, @Nullable ActorRef from, NodeRequest errand);

    /** The session has connected. */
    void connected(Session session);

    /** The session is over, and its node's next use needs a new one. */
    void lost(Session session, String reason, boolean orderly);

    /** Those of a node whose network is disabled. */
    record None(NodeRuntime runtime) implements Sessions {

        @Override
        public Session to(String node) {
            return Session.impossible(
                    runtime, node, "this node's network is disabled. Set actor.network.mode, or give it a NetworkSpec");
        }

        @Override
        public @Nullable Object run(Session session, @Nullable ActorRef from, NodeRequest errand) {
            throw new IllegalStateException("no node can ask this one anything");
        }

        @Override
        public void connected(Session session) {}

        @Override
        public void lost(Session session, String reason, boolean orderly) {}
    }
}
