package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a static method of a durable component that converts stored state from one version to the next version. The
 * method takes the state as Jackson's {@code ObjectNode}. It either changes the {@code ObjectNode} or returns a new
 * {@code ObjectNode}.
 *
 * <p>The first version is 1. The component's current version is the highest {@link #from()} of its migrations plus 1.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Migration {

    /** The version of the state that the method takes. The method converts the state to the next version. */
    int from();
}
