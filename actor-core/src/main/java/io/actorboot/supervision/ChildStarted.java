package io.actorboot.supervision;

import io.actorboot.ActorRef;

/**
 * Tells a supervisor's behaviour that a child has started. During a restart it comes once that is complete.
 *
 * @param name the name of the child's spec
 * @param child the ref of its pid
 */
public record ChildStarted(String name, ActorRef child) {}
