package io.actorboot.spring;

import io.actorboot.ActorContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a component that runs when a process starts, before the first message. The method may take the
 * {@link ActorContext}. If a superclass has such a method too, the superclass's method runs first.
 *
 * <p>If the method throws while the application is starting, the application fails to start.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnStart {}
