package io.actorboot.spring;

import io.actorboot.ActorContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.Map;

/**
 * Marks a method of a component that describes the actor's state, for the actuator endpoint and for
 * {@code node.inspect}. The method returns a {@link Map}, and may take the {@link ActorContext}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnInspect {}
