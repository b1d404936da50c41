package io.actorboot.spring;

import io.actorboot.ActorContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a component that handles one-way messages. The method must return {@code void}. It takes the
 * message, and may also take the {@link ActorContext}. If several handlers accept a message, the handler with the most
 * specific parameter type runs.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnMessage {}
