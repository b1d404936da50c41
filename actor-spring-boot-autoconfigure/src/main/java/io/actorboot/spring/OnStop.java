package io.actorboot.spring;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a component that runs when a process ends, before the process's bean is destroyed. The method does
 * not run if the process has failed to start. It may take the {@link ExitStatus} and the {@link ActorContext}. If a
 * superclass has such a method too, the subclass's method runs first.
 *
 * <p>{@link Actor#onStop} describes what the method is allowed to do.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnStop {}
