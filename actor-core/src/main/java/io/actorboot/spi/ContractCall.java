package io.actorboot.spi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorContract;
import io.actorboot.ActorException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The message that a method of an {@link ActorContract} sends. Immutable. */
public final class ContractCall implements LabeledMessage {

    private final Method method;
    private final @Nullable Object @Nullable [] arguments;

    /** Makes the message for an accessible method. The array is not copied, and has no continuation. */
    public ContractCall(Method method, @Nullable Object @Nullable [] arguments) {
        this.method = method;
        this.arguments = arguments;
    }

    /** Returns the contract's method. */
    public Method method() {
        return method;
    }

    /** Returns a copy of the arguments. */
    public List<@Nullable Object> arguments() {
        return arguments == null ? List.of() : Arrays.asList(arguments.clone());
    }

    /** Returns whether the object has the method. */
    public boolean isImplementedBy(@Nullable Object target) {
        return method.getDeclaringClass().isInstance(target);
    }

    /**
     * Runs the method on an object that it {@link #isImplementedBy}, and throws whatever the method does. A suspending
     * function has finished when this method returns.
     */
    public @Nullable Object invokeOn(Object target) throws Exception {
        if (arguments != null && arguments.length < method.getParameterCount()) {
            return invokeSuspending(target, arguments);
        }
        Object result = invoke(target, arguments);
        return result != null && method.getReturnType() == Future.class ? stageOf((Future<?>) result) : result;
    }

    private @Nullable Object invokeSuspending(Object target, @Nullable Object[] given) throws Exception {
        return requireNonNull(Coroutines.find(), "a suspending function needs Actor Boot's Spring starter")
                .run(method, continuation -> {
                    @Nullable Object[] all = Arrays.copyOf(given, given.length + 1);
                    all[given.length] = continuation;
                    return invoke(target, all);
                });
    }

    private @Nullable Object invoke(Object target, @Nullable Object @Nullable [] all) throws Exception {
        try {
            return method.invoke(target, all);
        } catch (InvocationTargetException wrapper) {
            if (wrapper.getCause() instanceof Error error) {
                throw error;
            }
            throw wrapper.getCause() instanceof Exception thrown ? thrown : wrapper;
        }
    }

    /** Returns a stage for the future. A plain future does not say when it is done, so a thread waits for it. */
    public static CompletionStage<?> stageOf(Future<?> future) {
        if (future instanceof CompletionStage<?> stage) {
            return stage;
        }
        Supplier<@Nullable Object> result = () -> {
            try {
                return future.get();
            } catch (ExecutionException e) {
                throw new CompletionException(requireNonNullElse(e.getCause(), e));
            } catch (InterruptedException e) {
                throw new CompletionException(e);
            }
        };
        return CompletableFuture.supplyAsync(result, future.isDone() ? Runnable::run : Thread::startVirtualThread);
    }

    /**
     * A call cannot throw a checked exception, so it wraps a handler's checked answer in a plain {@link
     * ActorException}. Returns that answer, or null if the call has failed in any other way.
     */
    public static @Nullable Throwable checkedRejectionIn(Throwable failure) {
        Throwable cause = failure.getClass() == ActorException.class ? failure.getCause() : null;
        return cause != null && !(cause instanceof RuntimeException) && RejectionMarker.isRejection(cause)
                ? cause
                : null;
    }

    /** Names the method. The arguments are left out: they may be secret. */
    @Override
    public String label() {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName();
    }

    @Override
    public String toString() {
        return label();
    }
}
