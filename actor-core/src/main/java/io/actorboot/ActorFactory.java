package io.actorboot;

/** Creates a new actor each time a process starts. */
@FunctionalInterface
public interface ActorFactory {

    /**
     * Creates the actor. This method runs on the thread that spawns the process, and the start time-out does not apply
     * to it. So do slow work in {@link Actor#onStart} instead.
     *
     * <p>If a supervisor, a pool, a keyed actor or an application starts the process, this method instead runs in the
     * new process, just before {@code onStart}. The start time-out then covers both methods.
     */
    Actor create() throws Exception;
}
