package io.actorboot;

/** A handle that cancels something, such as a timer or a listener. The handle is thread-safe. */
@FunctionalInterface
public interface Cancellable {

    /**
     * Cancels the timer, listener or other action that this handle belongs to. Returns false if it is too late to
     * cancel the action, or if the action was already cancelled.
     */
    boolean cancel();
}
