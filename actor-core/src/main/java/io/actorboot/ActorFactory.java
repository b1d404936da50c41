package io.actorboot;

/** Makes a fresh actor for each process. */
@FunctionalInterface
public interface ActorFactory {

    /**
     * Runs on the spawner's thread, outside the start time-out, so leave slow work to {@link Actor#onStart}. For a
     * supervisor's child it runs as part of the child's start instead.
     */
    Actor create() throws Exception;
}
