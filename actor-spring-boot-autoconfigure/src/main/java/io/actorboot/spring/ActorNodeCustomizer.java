package io.actorboot.spring;

import io.actorboot.ActorNode;

/**
 * A bean that changes the settings of the auto-configured node before the node starts. Customizers run after the
 * {@code actor.*} properties have been applied. Use {@code @Order} to set the order of several customizers.
 */
@FunctionalInterface
public interface ActorNodeCustomizer {

    /** Changes the node's settings. */
    void customize(ActorNode.Builder builder);
}
