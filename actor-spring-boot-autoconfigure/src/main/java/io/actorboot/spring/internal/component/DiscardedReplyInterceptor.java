package io.actorboot.spring.internal.component;

import io.actorboot.io.Connected;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.Handler;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets an {@code @OnCall} method handle a message that was sent instead of called. The reply is discarded. If the reply
 * is a future that fails, the failure is logged, because no caller will see it.
 */
record DiscardedReplyInterceptor(InterceptorChain next) implements InterceptorChain {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Component");

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        Handler handler = invocation.handler();
        if (invocation.kind() != Kind.MESSAGE
                || handler == null
                || !handler.isCallHandler()
                || invocation.message() instanceof Connected) { // its sender does wait
            return next.proceed(invocation);
        }
        ProcessSpi.of(invocation.context()).dropReply();
        Object reply = next.proceed(invocation);
        if (reply instanceof CompletionStage<?> stage) {
            var unused = stage.exceptionally(failure -> {
                LOG.warn("The stage that {} returned failed, and no caller is there to tell", handler, failure);
                return null;
            });
        }
        return reply; // a durable actor keeps it for a repeat of the request
    }

    @Override
    public boolean hasNothingToDo(Handler handler, Class<?> messageClass) {
        return !handler.isCallHandler() && next.hasNothingToDo(handler, messageClass);
    }
}
