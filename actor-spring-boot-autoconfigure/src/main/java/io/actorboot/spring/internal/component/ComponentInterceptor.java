package io.actorboot.spring.internal.component;

import org.jspecify.annotations.Nullable;

/**
 * Runs around every callback into a component's bean, on the process's thread and outside the bean's Spring advice.
 * All processes of a component share one interceptor, so it must keep no state of a single process in its fields.
 */
interface ComponentInterceptor {

    /** Passes the invocation on with {@code next.proceed}, and returns the callback's result or a replacement. */
    @Nullable
    Object intercept(ComponentInvocation invocation, InterceptorChain next) throws Exception;
}
