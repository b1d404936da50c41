package io.actorboot;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Marks an interface as a contract, so that callers can use an actor through ordinary Java methods. The actor
 * implements the interface, and a caller gets a proxy from {@link ActorRef#as}.
 *
 * <p>Each method of the proxy sends a call to the process, where the actor's implementation of the method runs. The
 * caller blocks until the reply arrives, even for a {@code void} method.
 *
 * <p>A method does not block if it returns a {@link CompletableFuture}, a {@link CompletionStage} or a {@code Future}.
 * In a Spring application, the same is true of a method that returns Reactor's {@code Mono}, and of a suspending
 * function in Kotlin. A {@code void} method that is marked {@link OneWay} sends a one-way message, and waits for no
 * reply.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ActorContract {}
