package io.actorboot;

/** Something that a process can link to or monitor. Only the runtime implements it. */
public interface Watchable {}
