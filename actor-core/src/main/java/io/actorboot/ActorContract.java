package io.actorboot;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Marks an interface for {@link ActorRef#as}. Each method is a call that runs the actor's own implementation,
 * {@code void} ones too. A method that returns a {@link CompletableFuture}, a {@link CompletionStage} or a {@code
 * Future} does not block. In a Spring application, the same is true of a method that returns Reactor's {@code Mono},
 * and of a suspending function in Kotlin. A {@code void} method that is marked {@link OneWay} is a send.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ActorContract {}
