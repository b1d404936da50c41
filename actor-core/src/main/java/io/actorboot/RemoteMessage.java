package io.actorboot;

import io.actorboot.remote.Network;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a type whose values may be sent to other nodes. The type can be a record, an enum, a sealed interface, an
 * exception, or a class with a constructor that takes either no arguments or the class's fields. The types that it
 * contains, such as the types of its fields, need no annotation of their own.
 *
 * <p>A Spring application finds the marked types by scanning. Without Spring, the receiving node must
 * {@linkplain Network#register(Class...) register} the type.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface RemoteMessage {

    /**
     * The name that identifies the type on the network. If you set a name, you can move or rename the class later. The
     * default is the class's name.
     */
    String value() default "";

    /**
     * Whether another node's version of the type may have more or fewer fields. The receiver skips a field that it does
     * not know, and sets a missing field to null, zero or empty. Only one of the two versions needs
     * {@code evolving = true}.
     */
    boolean evolving() default false;
}
