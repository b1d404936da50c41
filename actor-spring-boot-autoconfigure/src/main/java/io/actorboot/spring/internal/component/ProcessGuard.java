package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.Coroutines;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.context.CallbackLoop;
import io.actorboot.spring.internal.handler.UnsupportedAnnotationCheck;
import io.actorboot.spring.internal.kotlin.KotlinCoroutines;
import io.actorboot.spring.internal.transaction.TransactionEffects;
import io.actorboot.spring.internal.transaction.TransactionGate;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.aop.Advisor;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.util.ReflectionUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Keeps the code of a bean that has advice inside its process. It is the innermost advice, so it sees each call of the
 * method's <em>body</em>, whatever the advice around it has done.
 *
 * <p>Advice for an asynchronous method often returns at once, and calls the body later, on the thread of a cache or of
 * Reactor. The callback then waits in a {@link CallbackLoop}, and the guard passes the body to that loop. So the body
 * runs in its own callback, in order with the other messages. A body that comes more than a second later runs as a task
 * of the process. If the method is not asynchronous, the guard has nothing to return meanwhile, and the call fails.
 *
 * <p>A transaction belongs to the thread that begins it, so a call is passed to the loop before that advice too.
 *
 * <p>A suspending function runs to its end inside the guard. Advice such as a transaction therefore covers all of it.
 */
public final class ProcessGuard implements MethodInterceptor {

    private static final String MONO = "reactor.core.publisher.Mono";
    private static final String FLUX = "reactor.core.publisher.Flux";

    private static final String TRANSACTION_ADVICE =
            "org.springframework.transaction.interceptor.TransactionInterceptor";

    private static final String LOOP_OF_CALL = ProcessGuard.class.getName();

    /** Advice may answer with an earlier call's future, which only a later message of this process completes. */
    private static final long BODY_WAIT_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final ProcessSpi process;

    /** The loop of the running callback, while that callback waits for its body. */
    private volatile @Nullable CallbackLoop waiting;

    private volatile @Nullable OutsideProcessException refusal;

    // Only the process's callbacks use these fields.
    private boolean isBodyRunning;
    private boolean hasBodyReturned;
    private @Nullable Throwable bodyFailure;
    private @Nullable TransactionEffects transactionOfBody;

    private ProcessGuard(ProcessSpi process) {
        this.process = process;
    }

    /** Returns null if the bean is no proxy, and so has no advice. */
    static @Nullable ProcessGuard install(Object bean, ProcessSpi process) {
        Advised innermost = null;
        for (Object next = bean; next instanceof Advised proxy; next = AopProxyUtils.getSingletonTarget(proxy)) {
            innermost = proxy.isFrozen() ? innermost : proxy;
        }
        if (innermost == null) {
            return null;
        }
        ProcessGuard guard = new ProcessGuard(process);
        Advisor[] advisors = innermost.getAdvisors();
        for (int i = advisors.length - 1; i >= 0; i--) {
            if (advisors[i].getAdvice().getClass().getName().equals(TRANSACTION_ADVICE)) {
                innermost.addAdvice(i, (MethodInterceptor) guard::beginTransactionInProcess);
            }
        }
        innermost.addAdvice(0, (MethodInterceptor) guard::noteCallback);
        innermost.addAdvice(guard);
        return guard;
    }

    /** Ties a call to the callback that has made it, so that its body never runs in another caller's callback. */
    private @Nullable Object noteCallback(MethodInvocation call) throws Throwable {
        CallbackLoop loop = waiting;
        if (loop != null && call instanceof ProxyMethodInvocation shared) {
            shared.setUserAttribute(LOOP_OF_CALL, loop);
        }
        return call.proceed();
    }

    /** Adds advice inside all the proxy's advice, but outside its guard. */
    public static void addInnermost(Advised proxy, MethodInterceptor advice) {
        Advisor[] all = proxy.getAdvisors();
        boolean isGuarded = all.length > 0 && all[all.length - 1].getAdvice() instanceof ProcessGuard;
        proxy.addAdvice(all.length - (isGuarded ? 1 : 0), advice);
    }

    /** Runs a callback through the bean's proxy. */
    @Nullable
    Object run(ComponentInvocation invocation, InterceptorChain proxy) throws Exception {
        hasBodyReturned = false;
        transactionOfBody = null;
        try {
            return isAsynchronous(invocation.method()) ? runAndAwaitBody(invocation, proxy) : proxy.proceed(invocation);
        } catch (Exception e) {
            OutsideProcessException cause = refusal;
            refusal = null;
            if (cause != null && isCausedBy(e, cause)) {
                throw cause;
            }
            // A proxy wraps a checked exception that its method does not declare, and Kotlin declares none.
            throw e instanceof UndeclaredThrowableException
                            && e.getCause() instanceof Exception checked
                            && checked == bodyFailure
                    ? checked
                    : e;
        } finally {
            bodyFailure = null;
        }
    }

    private static boolean isCausedBy(Throwable failure, Throwable wanted) {
        Throwable cause = failure;
        for (int depth = 0; cause != null && cause != wanted && depth < 16; depth++) {
            cause = cause.getCause();
        }
        return cause == wanted;
    }

    private @Nullable Object runAndAwaitBody(ComponentInvocation invocation, InterceptorChain proxy) throws Exception {
        try (CallbackLoop loop = CallbackLoop.open()) {
            waiting = loop;
            Object result = proxy.proceed(invocation);
            if (hasBodyReturned || !(invocation.node().asStage(result) instanceof CompletionStage<?> stage)) {
                return result;
            }
            CompletableFuture<Boolean> succeeded = new CompletableFuture<>();
            var unused = stage.whenComplete((value, failure) -> {
                succeeded.complete(failure == null);
                loop.wake();
            });
            CompletableFuture<Boolean> isLate = new CompletableFuture<>();
            Cancellable timer = loop.node.time().schedule(BODY_WAIT_NANOS, () -> {
                isLate.complete(true);
                loop.wake();
            });
            try {
                loop.runUntil(() -> hasBodyReturned || succeeded.isDone() || isLate.isDone());
            } finally {
                timer.cancel();
            }
            // An exception from the body is a crash or a rejection, as it is without advice.
            if (bodyFailure != null && !hasBodyReturned && !succeeded.getNow(true)) {
                ReflectionUtils.rethrowException(bodyFailure);
            }
            return stage;
        } finally {
            waiting = null;
        }
    }

    /** Returns whether the last body has returned normally, in a transaction that has not been committed. */
    boolean hasLostCommit() {
        return transactionOfBody != null && transactionOfBody.hasFailed();
    }

    private static boolean isAsynchronous(Method method) {
        Class<?> result = method.getReturnType();
        return isFuture(result) || result.getName().equals(MONO) || MethodSignatures.isSuspending(method);
    }

    private static boolean isFuture(Class<?> type) {
        return type != Object.class && type.isAssignableFrom(CompletableFuture.class);
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        Method method = call.getMethod();
        if (ReflectionUtils.isObjectMethod(method)) {
            return call.proceed();
        }
        if (ProcessSpi.current() == process) {
            return runBody(call);
        }
        // The transaction around a method that returns a future has ended when the future was returned.
        if (isFuture(method.getReturnType())
                && UnsupportedAnnotationCheck.isTransactional(method.getDeclaringClass(), method)) {
            throw refuse(method);
        }
        return runInProcess(call, () -> runBody(call));
    }

    private @Nullable Object beginTransactionInProcess(MethodInvocation call) throws Throwable {
        if (ProcessSpi.current() == process || ReflectionUtils.isObjectMethod(call.getMethod())) {
            return call.proceed();
        }
        return runInProcess(call, () -> {
            try {
                return call.proceed();
            } catch (Throwable e) { // a commit that has failed counts as a failure of the body
                hasBodyReturned = false;
                bodyFailure = e;
                throw e;
            }
        });
    }

    private Object runInProcess(MethodInvocation call, Rest rest) {
        Method method = call.getMethod();
        String result = method.getReturnType().getName();
        if (isFuture(method.getReturnType())) {
            return handOver(call, rest).thenCompose(ProcessGuard::asStage);
        }
        if (result.equals(MONO) || (MethodSignatures.isSuspending(method) && KotlinCoroutines.HAS_REACTOR)) {
            return WithReactor.monoOf(handOver(call, rest));
        }
        if (result.equals(FLUX)) {
            return WithReactor.fluxOf(handOver(call, rest));
        }
        throw refuse(method);
    }

    private OutsideProcessException refuse(Method method) {
        OutsideProcessException refused = new OutsideProcessException(method);
        refusal = refused;
        return refused;
    }

    @SuppressWarnings("unchecked")
    private static CompletionStage<@Nullable Object> asStage(@Nullable Object result) {
        return result == null
                ? CompletableFuture.completedFuture(null)
                : (CompletionStage<@Nullable Object>)
                        (result instanceof Future<?> plain ? ContractCall.stageOf(plain) : result);
    }

    /** Returns the future of what the body returns when the process has run it. */
    private CompletableFuture<@Nullable Object> handOver(MethodInvocation call, Rest rest) {
        CompletableFuture<@Nullable Object> returned = new CompletableFuture<>();
        Executor executor = call instanceof ProxyMethodInvocation shared
                        && shared.getUserAttribute(LOOP_OF_CALL) instanceof CallbackLoop loop
                ? loop
                : process.executor();
        executor.execute(new Runnable() {
            @Override
            public void run() {
                if (isBodyRunning) { // another body is suspended
                    process.executor().execute(this);
                    return;
                }
                try {
                    returned.complete(rest.run());
                } catch (Throwable e) {
                    returned.completeExceptionally(e);
                }
            }
        });
        return returned;
    }

    private @Nullable Object runBody(MethodInvocation call) throws Throwable {
        boolean isNested = isBodyRunning;
        isBodyRunning = true;
        try {
            Object result = MethodSignatures.isSuspending(call.getMethod()) ? runSuspending(call) : call.proceed();
            if (!isNested) {
                hasBodyReturned = true;
                transactionOfBody = ComponentActor.HAS_TRANSACTIONS ? TransactionGate.writingTransaction() : null;
            }
            return result;
        } catch (Throwable e) {
            bodyFailure = e;
            throw e;
        } finally {
            isBodyRunning = isNested;
        }
    }

    /** Left to itself, Spring would only make a {@code Mono} here, and run the function after all advice has ended. */
    private static @Nullable Object runSuspending(MethodInvocation call) throws Exception {
        Method method = call.getMethod();
        ReflectionUtils.makeAccessible(method);
        Object result = requireNonNull(Coroutines.find()).run(method, continuation -> {
            @Nullable Object[] arguments = call.getArguments().clone();
            arguments[arguments.length - 1] = continuation;
            try {
                return method.invoke(call.getThis(), arguments);
            } catch (InvocationTargetException e) {
                ReflectionUtils.rethrowException(e.getCause());
                throw e;
            }
        });
        return KotlinCoroutines.HAS_REACTOR ? WithReactor.publisherOf(method, result) : result;
    }

    /** The part of a call that must run in the process. */
    private interface Rest {
        @Nullable
        Object run() throws Throwable;
    }

    /** A separate class, so that it is loaded only with Reactor. */
    private static final class WithReactor {

        static Object monoOf(CompletableFuture<@Nullable Object> returned) {
            return Mono.fromFuture(returned, true).flatMap(publisher -> Mono.from((Publisher<?>) publisher));
        }

        static Object fluxOf(CompletableFuture<@Nullable Object> returned) {
            return Mono.fromFuture(returned, true).flatMapMany(publisher -> (Flux<?>) publisher);
        }

        /** Returns the result of a suspending function in the form that Spring's advice expects. */
        static Object publisherOf(Method function, @Nullable Object result) {
            boolean isFlow =
                    MethodSignatures.resultType(function).getTypeName().startsWith("kotlinx.coroutines.flow.Flow<");
            ReactiveAdapter adapter =
                    isFlow ? ReactiveAdapterRegistry.getSharedInstance().getAdapter(null, result) : null;
            return adapter == null ? Mono.justOrEmpty(result) : adapter.toPublisher(result);
        }
    }
}
