package io.actorboot.spring;

import io.actorboot.ActorContext;
import io.actorboot.Event;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@code void} handler of a topic's events. It takes the payload, the {@link Event} and the {@link
 * ActorContext}, each optionally. Of a topic's handlers that fit a payload, the one with the most specific type runs.
 *
 * <p>The component subscribes as it starts, waits for a topic that is not there yet, and subscribes again when the
 * topic's owner restarts. If a supervisor restarts the component itself, it goes on with the next event. In a pool, one
 * worker gets each event.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnEvent {

    /**
     * The topic's name, which may have placeholders. Without one, it handles what the component subscribes to itself.
     */
    String topic() default "";

    /**
     * The name of the topic's node, which may have placeholders. The default is this one. Another is asked every second
     * until it has the topic, so what it publishes meanwhile comes only from the topic's buffer.
     */
    String node() default "";
}
