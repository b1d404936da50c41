package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field of an {@code @ActorComponent} that is stored in the database. A component with such a field is a
 * durable actor.
 *
 * <p>The field is loaded before {@code @OnStart} runs. If nothing is stored, the field keeps its initial value. After
 * each callback, the changed fields are committed. The callback's reply, messages and events are sent only after this
 * commit.
 *
 * <p>The component's name must be given in {@code @ActorComponent}. The component must be {@code PER_KEY} or
 * {@code ONE_PER_CLUSTER}. If the application is not in a cluster, the component may also be {@code ONE}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Durable {

    /** The name under which the field is stored. The default is the field's own name. */
    String value() default "";
}
