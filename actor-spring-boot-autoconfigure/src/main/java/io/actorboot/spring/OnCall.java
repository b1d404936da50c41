package io.actorboot.spring;

import io.actorboot.ActorContext;
import io.actorboot.CallRejectedException;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.CompletionStage;

/**
 * Marks a method of a component that handles calls. The method takes the request, and may also take the
 * {@link ActorContext}. It returns the reply, or a {@link CompletionStage} of the reply.
 *
 * <p>The method also runs when the request is sent as a one-way message. The reply is then discarded.
 *
 * <p>A method that implements a contract does not need this annotation. On such a method, the annotation only sets
 * {@link #rejectsWith()}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnCall {

    /**
     * The exceptions that count as rejections for this handler. When the handler throws a rejection, the caller gets
     * the exception and the process does not crash. {@link CallRejectedException}, Bean Validation's failures, Spring
     * Security's denials and {@code ErrorResponseException} are always rejections, so you need not list them.
     *
     * <p>You can list checked exceptions. If the caller uses a contract whose method declares the checked exception,
     * the caller gets the exception unchanged. Any other caller gets an {@link io.actorboot.ActorException} that has
     * the checked exception as its cause.
     */
    Class<? extends Exception>[] rejectsWith() default {};
}
