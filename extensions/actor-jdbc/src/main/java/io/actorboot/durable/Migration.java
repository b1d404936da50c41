package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a static method of a durable component that rewrites stored state of one version into the next version. The
 * method takes Jackson's {@code ObjectNode}, and either changes it or returns another. The first version is 1, and the
 * component's present version is one more than its last migration's.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Migration {

    /** The version that the method reads. */
    int from();
}
