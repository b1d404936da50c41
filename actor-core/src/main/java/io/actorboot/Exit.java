package io.actorboot;

/**
 * The message that a process gets in place of an exit signal, if the process
 * {@linkplain ActorContext#trapExits traps exits}.
 *
 * @param source the linked target that has ended, or the sender of the signal
 * @param status the exit status that the signal carries
 */
public record Exit(Watchable source, ExitStatus status) {}
