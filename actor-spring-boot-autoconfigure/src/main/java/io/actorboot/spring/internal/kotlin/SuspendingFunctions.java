package io.actorboot.spring.internal.kotlin;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.Coroutines;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.testing.SimulatedFuture;
import io.actorboot.spring.internal.context.CallbackLoop;
import io.actorboot.spring.internal.context.MonoType;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import kotlin.ResultKt;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.ContinuationInterceptor;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import kotlinx.coroutines.CompletableJob;
import kotlinx.coroutines.CoroutineDispatcher;
import kotlinx.coroutines.JobKt;
import kotlinx.coroutines.future.FutureKt;
import kotlinx.coroutines.reactor.ReactorContext;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/** Calls suspending functions, and is called by them, through the continuations that Kotlin compiles them to. */
final class SuspendingFunctions {

    private SuspendingFunctions() {}

    /**
     * The coroutine always suspends, even if the call fails at once. A proxy could not throw a checked exception that
     * its method does not declare, and Kotlin expects a value class in another form when it is returned directly.
     */
    @SuppressWarnings("unchecked")
    static @Nullable Object await(Method function, Supplier<CompletableFuture<?>> call, Object continuation) {
        Continuation<Object> caller = (Continuation<Object>) continuation;
        Supplier<CompletableFuture<?>> begin = () -> joinedIfSimulated(call.get(), caller.getContext());
        CompletableFuture<?> reply =
                KotlinCoroutines.HAS_REACTOR ? WithReactor.call(begin, caller.getContext()) : begin.get();
        CompletableFuture<Object> outcome = new CompletableFuture<>();
        // This comes before the wait, which throws if the coroutine has been cancelled already.
        CompletableFuture<?> unused = outcome.whenComplete((value, thrown) -> reply.cancel(false));
        Object suspended = FutureKt.await(outcome, caller);
        unused = reply.whenComplete((value, thrown) -> {
            if (thrown == null) {
                outcome.complete(MethodSignatures.isVoid(function) ? Unit.INSTANCE : value);
            } else {
                outcome.completeExceptionally(
                        thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown);
            }
        });

        return suspended;
    }

    /**
     * A test's coroutine blocks no thread, so nothing would move the virtual time. Its dispatcher therefore joins the
     * reply, after the coroutines that are ready have run.
     */
    private static CompletableFuture<?> joinedIfSimulated(CompletableFuture<?> reply, CoroutineContext context) {
        if (reply instanceof SimulatedFuture
                && ProcessSpi.current() == null
                && context.get(ContinuationInterceptor.Key) instanceof CoroutineDispatcher dispatcher
                && dispatcher.isDispatchNeeded(context)) {
            dispatcher.dispatch(context, reply.handle((value, failure) -> true)::join);
        }
        return reply;
    }

    static @Nullable Object run(Method function, Coroutines.SuspendingCall call) throws Exception {
        CompletableJob job = JobKt.Job(null);
        try (CallbackLoop loop = CallbackLoop.open()) {
            CoroutineContext context = new ProcessDispatcher(loop).plus(job);
            Completion completion =
                    new Completion(KotlinCoroutines.HAS_REACTOR ? WithReactor.addTo(context) : context, loop);
            Object result = call.begin(completion);
            if (result == IntrinsicsKt.getCOROUTINE_SUSPENDED()) {
                result = completion.await(job);
            }
            return MethodSignatures.isVoid(function) ? null : boxed(function, result);
        } finally {
            job.complete();
        }
    }

    /** A function that has not suspended returns what its value class wraps, and not an instance of that class. */
    private static @Nullable Object boxed(Method function, @Nullable Object result) {
        Class<?> type =
                ResolvableType.forType(MethodSignatures.resultType(function)).toClass();
        Method box = result == null || type.isInstance(result) || !KotlinDetector.isInlineClass(type)
                ? null
                : ReflectionUtils.findMethod(type, "box-impl", (Class<?>[]) null);
        if (box == null) {
            return result;
        }
        ReflectionUtils.makeAccessible(box);
        return ReflectionUtils.invokeMethod(box, null, result);
    }

    /** What a suspending function resumes when it has finished. */
    private static final class Completion implements Continuation<Object> {

        private final CoroutineContext context;
        private final CallbackLoop loop;
        private @Nullable Object result;
        private volatile boolean isDone;

        Completion(CoroutineContext context, CallbackLoop loop) {
            this.context = context;
            this.loop = loop;
        }

        @Override
        public CoroutineContext getContext() {
            return context;
        }

        @Override
        public void resumeWith(@Nullable Object outcome) {
            result = outcome;
            isDone = true;
            loop.wake();
        }

        /** A kill arrives as an interrupt. It cancels the coroutine, whose finally blocks then run in this callback. */
        @Nullable
        Object await(CompletableJob job) throws Exception {
            try {
                loop.runUntil(() -> isDone);
            } catch (InterruptedException e) {
                job.cancel((java.util.concurrent.CancellationException) null);
                for (boolean hasRun = true; hasRun && !isDone; ) {
                    hasRun = loop.runNext();
                }
                throw e;
            }
            try {
                if (result != null) {
                    ResultKt.throwOnFailure(result);
                }
                return result;
            } catch (Exception | Error e) {
                throw e;
            } catch (Throwable e) {
                throw new UndeclaredThrowableException(e);
            }
        }
    }

    /** A separate class, so that it is loaded only with Kotlin's library for Reactor. */
    private static final class WithReactor {

        /** On WebFlux, the coroutine's context has the caller's authentication and trace. */
        static CompletableFuture<?> call(Supplier<CompletableFuture<?>> call, CoroutineContext context) {
            ReactorContext reactor = context.get(ReactorContext.Key);
            return reactor == null
                    ? call.get()
                    : MonoType.<Object>call(call, true)
                            .contextWrite(reactor.getContext())
                            .toFuture();
        }

        static CoroutineContext addTo(CoroutineContext context) {
            return context.plus(new ReactorContext(MonoType.contextOfCurrentUser()));
        }
    }
}
