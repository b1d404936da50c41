package io.actorboot;

import io.actorboot.remote.Network;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a type that may cross the network: a record, an enum, a sealed interface, an exception, or a class with a
 * constructor that takes nothing. The types within it come along. Spring finds it by scanning; elsewhere the receiving
 * node must {@linkplain Network#register(Class...) register} it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface RemoteMessage {

    /** The name on the wire, which lets the class be moved or renamed. The default is the class's name. */
    String value() default "";

    /**
     * Whether another node's definition may have more or fewer fields. One that is not known is skipped, and one that
     * is missing is null, zero or empty. It is enough that one of the two nodes says so.
     */
    boolean evolving() default false;
}
