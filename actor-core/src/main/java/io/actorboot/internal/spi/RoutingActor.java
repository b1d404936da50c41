package io.actorboot.internal.spi;

/** A supervising actor whose ordinary messages do not enter its own mailbox. A router takes them to its children. */
public interface RoutingActor extends SupervisingActor {}
