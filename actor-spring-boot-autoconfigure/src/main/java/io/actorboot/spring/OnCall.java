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
 * Marks a handler of calls. It takes the request and, optionally, the {@link ActorContext}, and returns the reply or a
 * {@link CompletionStage} of it. A request that is sent rather than called runs it too, and the reply is dropped.
 *
 * <p>On a method that implements a contract, it only sets {@link #rejectsWith()}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface OnCall {

    /**
     * Exceptions that answer the caller without a crash, besides {@link CallRejectedException}, Bean Validation's
     * failures, Spring Security's denials and {@code ErrorResponseException}. A checked exception reaches the caller
     * of a contract as it is, if the contract's method declares it. Any other caller gets it as the cause of an {@link
     * io.actorboot.ActorException}.
     */
    Class<? extends Exception>[] rejectsWith() default {};
}
