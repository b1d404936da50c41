package io.actorboot;

/**
 * A target that a process can link to or monitor, such as an {@link ActorRef} or a {@link Topic}.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Watchable {}
