package io.actorboot;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Sets how long the caller of an {@link ActorContract} method waits for a reply. On the interface, the annotation
 * applies to each method that has no {@code CallTimeout} of its own. A time-out that the caller has set with
 * {@link ActorRef#withTimeout} overrides every {@code CallTimeout}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface CallTimeout {

    /**
     * The time-out. Write a positive whole number followed by {@code ms}, {@code s}, {@code m}, {@code h} or {@code d},
     * such as {@code 30s}, or an ISO 8601 duration, such as {@code PT30S}.
     */
    String value();
}
