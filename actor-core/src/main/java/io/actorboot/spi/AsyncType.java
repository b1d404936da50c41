package io.actorboot.spi;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** A type of future result, besides {@link CompletionStage}, that a contract's method or a handler may return. */
public interface AsyncType {

    /** Returns the class of the results, such as {@code Mono}. */
    Class<?> type();

    /** Returns a value of the type that makes the call only when its result is asked for. */
    Object fromCall(Supplier<CompletableFuture<?>> call);

    /** Like {@link #fromCall}, for a call whose reply is a {@linkplain MethodSignatures#isPublisher publisher}. */
    Object streamFromCall(Class<?> type, Supplier<CompletableFuture<?>> call);

    /** Asks a value of the type for its result. */
    CompletionStage<?> toStage(Object value);
}
