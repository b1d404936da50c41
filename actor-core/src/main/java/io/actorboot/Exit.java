package io.actorboot;

/**
 * An exit signal, as a process that {@linkplain ActorContext#trapExits traps exits} gets it.
 *
 * @param source what was linked to, or who sent the signal
 * @param status the status that the signal carries
 */
public record Exit(Watchable source, ExitStatus status) {}
