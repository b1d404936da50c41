package io.actorboot.erlang;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a record that is a tuple in Erlang: an atom, and then the components in their order. Spring finds it by
 * scanning; elsewhere {@linkplain ErlangSpec#withRecords register} it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ErlangRecord {

    /** The atom. The default is the class's simple name in snake case, such as {@code place_bid}. */
    String value() default "";
}
