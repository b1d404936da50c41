package io.actorboot.erlang;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a Java record that is exchanged with Erlang nodes as a tuple. The tuple's first element is an atom that
 * identifies the record. The record's components follow in their order.
 *
 * <p>In a Spring application, marked records are found by scanning. Without Spring, register the record with
 * {@link ErlangSpec#withRecords}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ErlangRecord {

    /**
     * The atom that is the tuple's first element. The default is the record's simple name in snake case, such as
     * {@code place_bid} for {@code PlaceBid}.
     */
    String value() default "";
}
