package io.actorboot;

/**
 * The message that a process gets when a target that it {@linkplain ActorContext#monitor(Watchable) monitors} has
 * ended.
 *
 * @param target the target that was monitored
 * @param status how the target ended
 */
public record Down(Watchable target, ExitStatus status) {}
