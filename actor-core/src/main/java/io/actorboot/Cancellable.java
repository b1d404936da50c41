package io.actorboot;

/** Something scheduled that can be called off. Safe on any thread. */
@FunctionalInterface
public interface Cancellable {

    /** Calls it off, and returns false if it was too late or it was cancelled before. */
    boolean cancel();
}
