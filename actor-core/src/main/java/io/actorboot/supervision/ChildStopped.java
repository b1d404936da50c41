package io.actorboot.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;

/**
 * Tells a supervisor's behaviour that a child has ended. During a restart it comes once that is complete.
 *
 * @param name the name of the child's spec
 * @param child the ref of the pid that it had
 * @param status how it ended
 */
public record ChildStopped(String name, ActorRef child, ExitStatus status) {}
