package io.actorboot;

import org.jspecify.annotations.Nullable;

/**
 * A message whose reply is an {@code R}.
 *
 * @param <R> the type of the reply
 */
public interface Request<R extends @Nullable Object> {}
