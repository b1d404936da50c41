package io.actorboot.spring.internal.component;

import io.actorboot.ActorException;
import java.lang.reflect.Method;

/** Says that advice has tried to run a handler on another thread, and that the handler has not run. */
final class OutsideProcessException extends ActorException {

    OutsideProcessException(Method method) {
        super(method.getDeclaringClass().getName() + "." + method.getName() + " has not run, because advice around it"
                + " has called it on " + Thread.currentThread() + ", outside its process. Put that advice on an"
                + " ordinary bean that the handler calls, or let the handler return a CompletableFuture outside"
                + " a transaction.");
    }
}
