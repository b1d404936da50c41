package io.actorboot;

import org.jspecify.annotations.Nullable;

/**
 * A message that declares the type of its reply. If a message implements this interface, {@link ActorRef#call(Request)}
 * returns the reply as an {@code R}.
 *
 * @param <R> the type of the reply
 */
public interface Request<R extends @Nullable Object> {}
