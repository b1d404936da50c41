package io.actorboot.internal.spi;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import org.jspecify.annotations.Nullable;

/**
 * What the kernel offers to a supervisor. It starts children without waiting for them, and hands messages over from one
 * process to its successor. Only the supervisor's own callbacks may use it. A method that blocks throws if the
 * supervisor is killed.
 */
public interface Supervision {

    /** Returns the supervision of the process whose callback is running. */
    static Supervision of(ActorContext ctx) {
        return ((Provider) ctx).supervision();
    }

    /** Returns the router of this process, which must be a {@link RoutingActor}, as the type that it offers. */
    <T> T router(Class<T> type);

    /**
     * Returns a registered factory.
     *
     * @throws SpawnException if none has that name
     */
    ActorFactory factory(String name);

    /**
     * Reserves the name in the options. While no process has the name, the messages that are sent to it are buffered,
     * and only this process can spawn under it. The reservation outlasts a restart of this process, if the successor
     * reserves the name again while it starts.
     *
     * @throws NameTakenException if the name is in use
     */
    void reserve(ActorFactory factory, SpawnOptions options);

    /** Releases a reserved name, as soon as no process has it. The buffered messages become dead letters. */
    void release(String name);

    /**
     * Spawns a child that is linked to this process, without waiting for its start. This process gets {@link Started}
     * if the start succeeds, and {@link Ended} when the child ends or fails to start.
     *
     * @param restarts how many processes ran in the child's place before
     * @param restartedAfter how the previous process ended, if this is a restart
     * @throws SpawnException if the spawn is refused
     * @throws NameTakenException if the name is in use
     */
    ActorRef launch(ActorFactory factory, SpawnOptions options, int restarts, @Nullable ExitStatus restartedAfter);

    /**
     * Blocks until a child has started.
     *
     * @return false, with the child perhaps still starting, if this process got an exit signal
     * @throws SpawnException if the start failed
     */
    boolean awaitStart(ActorRef child);

    /** Blocks until a child is released. Returns false if the time-out passes first. */
    boolean awaitExit(ActorRef child, long timeoutNanos);

    /** Returns whether a child has been released. */
    boolean hasExited(ActorRef child);

    /** Counts a failure of a child. Returns false if it must not be logged, because there have just been many. */
    boolean mayLogFailure(String what);

    /** Sends this process a notice which, like {@link Started} and {@link Ended}, is never a dead letter. */
    void tellSelf(Object notice);

    /** Returns whether the child supervises children of its own. */
    boolean isSupervisor(ActorRef child);

    /** Describes the end of a child that has ended. */
    ExitReport exitReport(ActorRef child);

    /**
     * Tells a supervisor that a launched child's {@code onStart} has returned.
     *
     * @param child the child's pid
     */
    record Started(ActorRef child) {}

    /**
     * Tells a supervisor that a launched child has been released.
     *
     * @param child the child's pid
     */
    record Ended(ActorRef child) {}

    /**
     * The end of a child.
     *
     * @param status its exit status
     * @param started whether its {@code onStart} returned
     * @param succeeded whether it handled any message to the end
     * @param crashedOnCall whether it threw from a call's handler, so that the caller was told
     */
    record ExitReport(ExitStatus status, boolean started, boolean succeeded, boolean crashedOnCall) {}

    /** Implemented by the context of every process. */
    interface Provider {
        Supervision supervision();
    }
}
