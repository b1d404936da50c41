package io.actorboot.spring.internal.component;

import io.actorboot.spring.internal.handler.ActorClass;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The only path from a process to its bean: a component's interceptors in order, and then the {@link BeanInvoker}.
 *
 * <p>The chain is an immutable linked list that is built once for each component. Each interceptor is handed the rest
 * of the list, so a message needs neither an iterator nor a position counter.
 */
sealed interface InterceptorChain permits InterceptorChain.Link, BeanInvoker {

    /** Runs the rest of the chain. Returns the callback's result, and throws whatever the callback throws. */
    @Nullable
    Object proceed(ComponentInvocation invocation) throws Exception;

    /**
     * Builds a component's chain. The additional interceptors run in the given order, between the standard ones and the
     * bean. They therefore see a rejection as an exception, and a {@code Mono} before anything has subscribed to it.
     */
    static InterceptorChain of(ActorClass type, List<ComponentInterceptor> additional) {
        InterceptorChain chain = new BeanInvoker(type);
        for (ComponentInterceptor interceptor : additional.reversed()) {
            chain = new Link(interceptor, chain);
        }
        return new Link(new DiscardedReplyInterceptor(), new Link(new RejectionInterceptor(type), chain));
    }

    /** An interceptor and the rest of the chain. */
    record Link(ComponentInterceptor interceptor, InterceptorChain next) implements InterceptorChain {
        @Override
        public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
            return interceptor.intercept(invocation, next);
        }
    }
}
