package io.actorboot.spi;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** A type of future result, besides {@link CompletionStage}, that a contract's method or a handler may return. */
public interface AsyncType {

    /** Returns the type. */
    Class<?> type();

    /** Returns a value of the type that makes the call when it is asked for its result. */
    Object fromCall(Supplier<CompletableFuture<?>> call);

    /** Asks a value of the type for its result. */
    CompletionStage<?> toStage(Object value);
}
