package io.actorboot.spi;

import io.actorboot.ActorRef;
import org.jspecify.annotations.Nullable;

/** A live view of a process. Safe on any thread; it never waits for the process, so figures may lag slightly. */
public interface ProcessInfo {

    /** Returns the ref of its pid. */
    ActorRef ref();

    /** Returns its number, which grows with each spawn. */
    long id();

    /** Returns its name, if it has one. */
    @Nullable
    String name();

    /** Returns the name that its counters go by. */
    String component();

    /** Returns the class that the user wrote. */
    Class<?> actorClass();

    /** Returns its state. */
    ProcessState state();

    /** Returns how many messages wait in all its queues. */
    int mailboxSize();

    /** Returns how many messages and calls have reached a handler. */
    long messages();

    /** Returns the time spent in callbacks, which is sampled. */
    long runningNanos();

    /** Returns how many processes its supervisor ran in its place before it. */
    int restarts();

    /** Returns all the rest, which costs more to collect. */
    ProcessDetails details();
}
