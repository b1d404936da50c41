package io.actorboot.spring.internal.component;

import io.actorboot.io.Connected;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Turns a rejection into a failed call, so that the process keeps running. Any other exception passes through and
 * crashes the process. A rejection with which an asynchronous reply fails later is marked for the web layer.
 */
record RejectionInterceptor(ActorClass type, InterceptorChain next) implements InterceptorChain {

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        if (!canReject(invocation)) {
            return next.proceed(invocation);
        }
        try {
            Object reply = next.proceed(invocation);
            return reply == null ? null : markLateRejection(invocation, reply);
        } catch (RuntimeException thrown) {
            if (!Rejections.isRejection(thrown, declaredRejections(invocation))) {
                throw thrown;
            }
            Rejections.markForWeb(thrown);
            ProcessSpi.of(invocation.context()).reject(thrown);
            return null;
        }
    }

    /** {@link Connected} is the only one-way message whose sender waits for the handler and can be refused. */
    private static boolean canReject(ComponentInvocation invocation) {
        Kind kind = invocation.kind();
        if (kind != Kind.MESSAGE) {
            return kind == Kind.CALL || kind == Kind.CONTRACT;
        }
        Handler handler = invocation.handler();
        return handler != null && (handler.isCallHandler() || invocation.message() instanceof Connected);
    }

    /** This subscribes to a {@code Mono} at once, while the sender's security context is still on the thread. */
    private Object markLateRejection(ComponentInvocation invocation, Object reply) {
        if (!(invocation.node().asStage(reply) instanceof CompletionStage<?> stage)) {
            return reply;
        }
        // The action must not capture the invocation, or a slow reply would keep the request and the bean in memory.
        List<Class<? extends RuntimeException>> declared = declaredRejections(invocation);
        return stage.whenComplete((value, failure) -> Rejections.markIfRejection(failure, declared));
    }

    private List<Class<? extends RuntimeException>> declaredRejections(ComponentInvocation invocation) {
        Handler handler = invocation.handler();
        return handler != null
                ? handler.rejectsWith()
                : type.contractRejections().getOrDefault(invocation.method(), List.of());
    }
}
