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
 * Marks a method that runs when a process that had started ends, before its bean is destroyed. It may take the
 * {@link ExitStatus} and the {@link ActorContext}. A subclass's runs first. See {@link Actor#onStop} for what it may
 * do.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnStop {}
