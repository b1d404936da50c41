package io.actorboot.durable.internal.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.CallRejectedException;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.KeptReply;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.ComponentInvocation;
import io.actorboot.spring.internal.component.InterceptorChain;
import io.actorboot.spring.internal.component.ProcessGuard;
import java.util.Arrays;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.util.ReflectionUtils;

/**
 * One call that has an idempotency key. It either runs the handler and keeps the reply, or gives the kept reply again.
 */
final class IdempotentCall {

    private final Services services;
    private final IdempotentHandler handler;
    private final NamedId id;
    private final String fingerprint;

    IdempotentCall(Services services, IdempotentHandler handler, NamedId id, Object message) {
        this.services = services;
        this.handler = handler;
        this.id = id;
        Object arguments = message instanceof ContractCall call ? call.arguments() : message;
        this.fingerprint = services.fingerprints()
                .of(Arrays.asList(handler.operation, services.senders().principal(), arguments));
    }

    @Nullable
    Object run(ComponentInvocation invocation, InterceptorChain next, DurableStep step, StepQueue earlier)
            throws Exception {
        Change uncommitted = earlier.findLast(change ->
                change instanceof Change.KeepReply keep && keep.reply().id().equals(id));
        KeptReply kept = uncommitted instanceof Change.KeepReply keep
                ? keep.reply()
                : services.client().reply(id);
        if (kept != null && kept.expiresAt() > services.now()) {
            step.isRepeat = true;
            step.checksOwner = uncommitted == null;
            return repeat(invocation, next, kept);
        }
        ProcessSpi process = ProcessSpi.of(invocation.context());
        process.requireReturnedReply("the call has an idempotency key, and its reply must be stored with its step");
        Object reply = next.proceed(invocation);
        process.requireReturnedReply(null);
        ProcessSpi.Handling handling = process.handling();
        if (handling.rejection() == null && !handling.isUnhandled()) {
            Supplier<String> subject = () -> "The reply of " + handler.operation;
            byte[] json = handler.replies.write(reply, subject);
            services.json().checkSize(json.length, subject);
            long expiresAt =
                    services.now() + services.settings().idempotencyRetention().toMillis();
            step.add(new Change.KeepReply(
                    new KeptReply(id, fingerprint, new String(json, UTF_8), expiresAt), kept != null));
        }
        return reply;
    }

    /**
     * The call passes the bean's advice, such as method security, and is answered just before it would reach the bean.
     */
    private @Nullable Object repeat(ComponentInvocation invocation, InterceptorChain next, KeptReply kept)
            throws Exception {
        try {
            if (!(invocation.bean() instanceof Advised proxy)) {
                return replyOf(kept);
            }
            MethodInterceptor answer =
                    method -> ReflectionUtils.isObjectMethod(method.getMethod()) ? method.proceed() : replyOf(kept);
            ProcessGuard.addInnermost(proxy, answer);
            try {
                return next.proceed(invocation);
            } finally {
                proxy.removeAdvice(answer);
            }
        } catch (CallRejectedException mismatch) {
            ProcessSpi.of(invocation.context()).reject(mismatch);
            return null;
        }
    }

    private @Nullable Object replyOf(KeptReply kept) {
        if (!kept.fingerprint().equals(fingerprint)) {
            throw new CallRejectedException("This idempotency key has already been used for another request.");
        }
        return handler.replies.read(kept.json());
    }
}
