package io.actorboot.spi.inspect;

import io.actorboot.ActorRef;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A live view of a process. Safe on any thread. It never waits for the process, so its figures may lag slightly. The
 * state, the mailbox size, the counts of messages and the running time of a pool or a keyed actor include its children,
 * of which each view finds the busy ones only once.
 */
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

    /** Returns the name of its pool or keyed actor, if it has such an owner. */
    @Nullable
    String owner();

    /** Describes its children, if it is a pool or a keyed actor. */
    Optional<ChildSummary> children();

    /** Returns the application that it belongs to, if there is one. */
    @Nullable
    String application();

    /** Returns its state. */
    ProcessState state();

    /** Returns how many messages wait in all its queues. */
    int mailboxSize();

    /** Returns how many messages and calls have reached a handler. */
    long messages();

    /** Returns how many messages and calls it has sent or forwarded. */
    long sent();

    /** Returns the time spent in callbacks, which is sampled. */
    long runningNanos();

    /** Returns how long it has lived, less its pauses. */
    Duration elapsed();

    /** Returns how many restarts its name, its key or its place in a supervisor has had. */
    int restarts();

    /** Returns the other details, which cost more to collect. */
    ProcessDetails details();
}
