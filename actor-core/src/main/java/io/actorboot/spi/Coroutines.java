package io.actorboot.spi;

import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets contracts and handlers be Kotlin's suspending functions. The core knows nothing of Kotlin, so another module
 * provides this service, which is found by {@link java.util.ServiceLoader}.
 */
public interface Coroutines {

    /** Returns the service, or null if no module provides it. */
    static @Nullable Coroutines find() {
        return CoroutinesProvider.FOUND;
    }

    /**
     * Makes a call for a coroutine, and resumes the coroutine with its outcome. Returns what the suspending function
     * must return to its caller.
     */
    @Nullable
    Object await(Method function, Supplier<CompletableFuture<?>> call, Object continuation);

    /** Runs a suspending function in the current callback, and returns its result when it has finished. */
    @Nullable
    Object run(Method function, SuspendingCall call) throws Exception;

    /** Begins a suspending function. */
    interface SuspendingCall {

        /** Calls the function with this continuation as its last argument, and returns what it returns. */
        @Nullable
        Object begin(Object continuation) throws Exception;
    }
}
