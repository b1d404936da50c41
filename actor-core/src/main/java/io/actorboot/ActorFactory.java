package io.actorboot;

/** Makes a fresh actor for each process. */
@FunctionalInterface
public interface ActorFactory {

    /** Runs on the spawner's thread, outside the start time-out: leave slow work to {@link Actor#onStart}. */
    Actor create() throws Exception;
}
