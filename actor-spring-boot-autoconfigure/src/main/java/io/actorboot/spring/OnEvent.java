package io.actorboot.spring;

import io.actorboot.ActorContext;
import io.actorboot.Event;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a component that handles the events of a topic. The method must return {@code void}. It may take
 * the event's payload, the {@link Event} and the {@link ActorContext}. If several handlers of a topic accept a payload,
 * the handler with the most specific payload type runs.
 *
 * <p>The component subscribes to the topic when the component starts. If the topic does not exist yet, the component
 * subscribes as soon as the topic is registered. The component also subscribes again when the topic's owner restarts.
 *
 * <p>If a supervisor restarts the process under the same name, as for an {@link Instances#ONE} component, the
 * subscription survives the restart. The new process gets the events that the old process had not begun to handle,
 * unless {@code actor.components.<name>.handover} is false. In a pool, each event goes to only one worker.
 *
 * <p>Any other process has its own subscription, which ends with the process. Examples are the process of a key, and a
 * singleton in a cluster.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnEvent {

    /**
     * The name of the topic, which may contain property placeholders. If you give no name, the method handles the
     * events of the topics that the component subscribes to in its own code, with {@code ctx.monitor} or
     * {@code ctx.link}.
     */
    String topic() default "";

    /**
     * The name of the node that has the topic, which may contain property placeholders. The default is this node.
     *
     * <p>If the topic is on another node and is not available, the component tries to subscribe once a second. The
     * component misses the events that are published in the meantime, unless the topic still has them in its
     * {@linkplain io.actorboot.TopicOptions#withBuffer buffer}.
     */
    String node() default "";
}
