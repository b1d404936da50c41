package io.actorboot.testing;

import io.actorboot.ActorNode;
import java.util.function.Supplier;

/** Where the targets of a behaviour test are. By default they are on the test's own node. */
public interface Distance {

    default void prepare(ActorNode.Builder builder) {}

    /** Returns the targets' node. The supplier starts a second one, like the first. */
    default ActorNode targetsNode(ActorNode own, Supplier<ActorNode> another) {
        return own;
    }

    /** Returns when nothing is on its way between the two. */
    default void settle(ActorNode own, ActorNode targets) {}
}
