package io.actorboot.spring;

import io.actorboot.ActorContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@code void} handler of one-way messages. It takes the message and, optionally, the {@link ActorContext}. Of
 * the handlers that fit a message, the one with the most specific parameter type runs.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnMessage {}
