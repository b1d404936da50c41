package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Stores a field of an {@code @ActorComponent} in the database. The field is loaded before {@code @OnStart}, and keeps
 * its initial value if nothing is stored. After each callback, changes are committed before the callback's reply,
 * messages and events leave the process.
 *
 * <p>The component needs an explicit name. It may be {@code PER_KEY}, {@code ONE_PER_CLUSTER}, or {@code ONE} outside a
 * cluster.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Durable {

    /** The name under which the field is stored. The default is the field's own name. */
    String value() default "";
}
