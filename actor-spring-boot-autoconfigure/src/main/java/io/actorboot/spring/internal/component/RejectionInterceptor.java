package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ExitStatus;
import io.actorboot.io.Connected;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.transaction.FailedCommits;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Turns a rejection into a failed call, so that the process keeps running. Any other exception passes through and
 * crashes the process. A rejection with which an asynchronous reply fails later is marked for the web layer.
 */
public record RejectionInterceptor(ActorClass type, InterceptorChain next) implements InterceptorChain {

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        if (!canReject(invocation)) {
            return invocation.kind() == Kind.START ? start(invocation) : next.proceed(invocation);
        }
        try {
            Object reply = next.proceed(invocation);
            return reply == null ? null : markLateRejection(invocation, reply);
        } catch (OutsideProcessException refusal) {
            ProcessSpi.of(invocation.context()).reject(refusal);
            return null;
        } catch (Exception thrown) {
            if (thrown instanceof InterruptedException || !tryReject(type, invocation, thrown)) {
                throw thrown;
            }
            ProcessGuard guard = invocation.guard();
            if (guard != null && guard.hasLostCommit()) {
                restart(invocation, thrown);
            }
            return null;
        }
    }

    @Override
    public boolean hasNothingToDo(Handler handler, Class<?> messageClass) {
        return !canReject(handler, messageClass) && next.hasNothingToDo(handler, messageClass);
    }

    /** Answers the invocation with the exception, if the exception is one of its rejections. */
    public static boolean tryReject(ActorClass type, ComponentInvocation invocation, Exception thrown) {
        if (!canReject(invocation)
                || !Rejections.isRejection(thrown.getClass(), declaredRejections(type, invocation))) {
            return false;
        }
        FailedCommits.report(thrown);
        Rejections.mark(thrown);
        ProcessSpi.of(invocation.context()).reject(thrown);
        return true;
    }

    /** The handler has run to its end, so its fields show a change that the database does not have. */
    private static void restart(ComponentInvocation invocation, Exception cause) {
        ActorContext ctx = invocation.context();
        ctx.log()
                .warn(
                        "The transaction of {} has not been committed, so the process restarts: {}",
                        invocation.method().getName(),
                        cause.toString());
        ctx.stop(ExitStatus.failure(cause));
    }

    /** A start that rejects still fails. The mark tells the runtime and the web layer that it is no bug. */
    private @Nullable Object start(ComponentInvocation invocation) throws Exception {
        try {
            return next.proceed(invocation);
        } catch (Exception thrown) {
            Rejections.markIfRejection(thrown, List.of());
            throw thrown;
        }
    }

    /** {@link Connected} is the only one-way message whose sender waits for the handler and can be refused. */
    private static boolean canReject(ComponentInvocation invocation) {
        Kind kind = invocation.kind();
        if (kind != Kind.MESSAGE) {
            return kind == Kind.CALL || kind == Kind.CONTRACT;
        }
        Handler handler = invocation.handler();
        return handler != null
                && canReject(handler, requireNonNull(invocation.message()).getClass());
    }

    private static boolean canReject(Handler handler, Class<?> messageClass) {
        return handler.isCallHandler() || Connected.class.isAssignableFrom(messageClass);
    }

    /** This subscribes to a {@code Mono} at once, while the sender's security context is still on the thread. */
    private Object markLateRejection(ComponentInvocation invocation, Object reply) {
        if (!(invocation.node().asStage(reply) instanceof CompletionStage<?> stage)) {
            return reply;
        }
        // The action must not capture the invocation, or a slow reply would keep the request and the bean in memory.
        List<Class<? extends Exception>> declared = declaredRejections(type, invocation);
        return stage.whenComplete((value, failure) -> Rejections.markIfRejection(failure, declared));
    }

    private static List<Class<? extends Exception>> declaredRejections(
            ActorClass type, ComponentInvocation invocation) {
        Handler handler = invocation.handler();
        return handler != null
                ? handler.rejectsWith()
                : type.contractRejections().getOrDefault(invocation.method(), List.of());
    }
}
