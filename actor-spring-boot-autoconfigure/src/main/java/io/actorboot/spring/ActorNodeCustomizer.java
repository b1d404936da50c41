package io.actorboot.spring;

import io.actorboot.ActorNode;

/** A bean that adjusts the auto-configured node before it starts. These run in order, after the properties. */
@FunctionalInterface
public interface ActorNodeCustomizer {

    /** Changes the node's settings. */
    void customize(ActorNode.Builder builder);
}
