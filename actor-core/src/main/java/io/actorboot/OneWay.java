package io.actorboot;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a {@code void} method of an {@link ActorContract} send a one-way message instead of a call. The method returns
 * at once. If the message is refused, for example by a full mailbox, it becomes a {@linkplain DeadLetter dead letter}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OneWay {}
