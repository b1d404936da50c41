package io.actorboot;

/** Creates a new actor each time a process starts. */
@FunctionalInterface
public interface ActorFactory {

    /**
     * Creates the actor. This method runs on the thread that spawns the process, and the start time-out does not apply
     * to it. So do slow work in {@link Actor#onStart} instead.
     *
     * <p>For a supervisor's child or a key of a keyed actor, this method instead runs as part of the start of the
     * process.
     */
    Actor create() throws Exception;
}
