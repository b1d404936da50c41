package io.actorboot.spring.internal.component;

import io.actorboot.spring.internal.handler.Handler;
import org.jspecify.annotations.Nullable;

/** The last interceptor. It lets the {@link ProcessGuard} run each callback of a bean that has advice. */
record GuardInterceptor(BeanInvoker bean) implements InterceptorChain {

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        ProcessGuard guard = invocation.guard();
        return guard == null ? bean.proceed(invocation) : guard.run(invocation, bean);
    }

    @Override
    public boolean hasNothingToDo(Handler handler, Class<?> messageClass) {
        return true;
    }
}
