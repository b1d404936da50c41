package io.actorboot.spring.internal.component;

import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The only path from a process to its bean: a component's interceptors in order, and then the {@link BeanInvoker}.
 *
 * <p>An interceptor is a link that holds the rest of the chain, and passes each invocation on with {@link #proceed}. It
 * runs on the process's thread, outside the bean's Spring advice. The chain is built once for each component, so an
 * interceptor must keep no state of a single process in its fields. Each interceptor calls the next from its own code,
 * which lets the JIT inline the whole chain.
 */
public interface InterceptorChain {

    /** Runs the rest of the chain. Returns the callback's result, and throws whatever the callback throws. */
    @Nullable
    Object proceed(ComponentInvocation invocation) throws Exception;

    /**
     * Returns whether the rest of the chain would only call the handler, for a one-way message of this class to a bean
     * without advice. The process may then call the handler itself.
     */
    default boolean hasNothingToDo(Handler handler, Class<?> messageClass) {
        return false;
    }

    /**
     * Builds a component's chain. The additional interceptors run in the given order, between the standard ones and the
     * bean. They therefore see a rejection as an exception, and a {@code Mono} before anything has subscribed to it.
     */
    static InterceptorChain of(ActorClass type, List<UnaryOperator<InterceptorChain>> additional) {
        InterceptorChain chain = new GuardInterceptor(new BeanInvoker(type));
        for (UnaryOperator<InterceptorChain> interceptor : additional.reversed()) {
            chain = interceptor.apply(chain);
        }
        return new DiscardedReplyInterceptor(new RejectionInterceptor(type, chain));
    }
}
