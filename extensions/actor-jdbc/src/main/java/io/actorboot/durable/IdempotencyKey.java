package io.actorboot.durable;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the value that identifies a call to a durable actor. A call that repeats the value gets the first call's reply,
 * and its handler does not run again. If the value is null, the call is an ordinary call.
 *
 * <p>Put it on a parameter of a contract's method or of its implementation, or on a component of a request record. In
 * another class of requests, such as a Kotlin data class, put it on the constructor's parameter that has the name of
 * the field. The type must be {@code String}, {@code UUID}, {@code long} or {@code int}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.PARAMETER, ElementType.RECORD_COMPONENT})
public @interface IdempotencyKey {}
