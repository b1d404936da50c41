package io.actorboot.spring.internal.kotlin;

import io.actorboot.spi.Coroutines;
import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** The provider of {@link Coroutines}. */
public final class KotlinCoroutines implements Coroutines {

    private static final boolean HAS_LIBRARY =
            ClassUtils.isPresent("kotlinx.coroutines.future.FutureKt", KotlinCoroutines.class.getClassLoader());

    /** Spring's proxies work with a {@code Mono} in place of a suspending function's result if this is true. */
    public static final boolean HAS_REACTOR =
            ClassUtils.isPresent("kotlinx.coroutines.reactor.MonoKt", KotlinCoroutines.class.getClassLoader());

    @Override
    public @Nullable Object await(Method function, Supplier<CompletableFuture<?>> call, Object continuation) {
        requireLibrary(function);
        return SuspendingFunctions.await(function, call, continuation);
    }

    @Override
    public @Nullable Object run(Method function, SuspendingCall call) throws Exception {
        requireLibrary(function);
        return SuspendingFunctions.run(function, call);
    }

    private static void requireLibrary(Method function) {
        if (!HAS_LIBRARY) {
            throw new IllegalStateException(function.getDeclaringClass().getName() + "." + function.getName()
                    + " is a suspending function. Add the dependency org.jetbrains.kotlinx:kotlinx-coroutines-core.");
        }
    }
}
