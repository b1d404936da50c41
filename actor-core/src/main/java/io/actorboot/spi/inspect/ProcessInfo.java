package io.actorboot.spi.inspect;

import io.actorboot.ActorRef;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A live view of a process. Safe on any thread. It never waits for the process, so its figures may lag slightly. */
public interface ProcessInfo {

    /** Returns the ref of its pid. */
    ActorRef ref();

    /** Returns its number, which grows with each spawn. */
    long id();

    /** Returns the number of its parent, or 0 if it belongs to the node. */
    long parentId();

    /** Returns whether it is a meta-process. */
    boolean isMeta();

    /** Returns whether it runs children: as a supervisor, pool, keyed actor or application. */
    boolean supervises();

    /** Returns whether its present callback has been reported as stalled. */
    boolean isStalled();

    /** Returns how long its present callback has run, give or take a time slice, or 0 if there is none. */
    long callbackNanos();

    /** Returns its name, if it has one. */
    @Nullable
    String name();

    /** Returns the name under which it is counted. */
    String component();

    /** Returns the class that the user wrote. */
    Class<?> actorClass();

    /** Returns its key, if it is a process of a keyed actor. */
    @Nullable
    String key();

    /** Returns the application that it belongs to, if there is one. */
    @Nullable
    String application();

    /** Returns its state. */
    ProcessState state();

    /** Returns how many messages wait in all its queues and, for a pool, for a worker. */
    int mailboxSize();

    /** Returns how many messages and calls have reached a handler. */
    long messages();

    /** Returns how many messages and calls it has sent or forwarded. */
    long sent();

    /** Returns the time spent in callbacks, which is sampled. */
    long runningNanos();

    /** Returns how long it has lived, less its pauses. */
    Duration elapsed();

    /** Returns how many processes its supervisor ran in its place before. */
    int restarts();

    /** Returns the other details, which cost more to collect. */
    ProcessDetails details();
}
