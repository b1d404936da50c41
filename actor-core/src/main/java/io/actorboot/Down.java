package io.actorboot;

/**
 * A monitor's notice that its target has ended.
 *
 * @param target what was monitored
 * @param status how it ended
 */
public record Down(Watchable target, ExitStatus status) {}
