package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the value that identifies a call to a durable actor, so that the call can be repeated safely. If a later call
 * has the same value, the caller gets the first call's reply, and the handler does not run again. If the value is null,
 * the call is an ordinary call.
 *
 * <p>With a contract, annotate a parameter of the method, either in the interface or in the actor's class. With a
 * request that is a record, annotate a field in the record's header. If the request is another kind of class, such as a
 * Kotlin data class, annotate a constructor parameter. The class must keep the value in a field that has the
 * parameter's name. The value's type must be {@code String}, {@code UUID}, {@code long} or {@code int}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.PARAMETER, ElementType.RECORD_COMPONENT})
public @interface IdempotencyKey {}
