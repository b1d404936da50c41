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
 * Starts children without waiting for them, and hands mail over from one process to the next. For the supervising
 * process's own callbacks only. A method that blocks throws if the process is killed.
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
     * Keeps the name in the options, and the mail that is sent to it, while no process has it. Only this process can
     * then spawn under it. The reservation outlasts a restart of this process, if that reserves it again as it starts.
     *
     * @throws NameTakenException if the name is in use
     */
    void reserve(ActorFactory factory, SpawnOptions options);

    /** Lets a reserved name go, once no process has it. The mail that was kept becomes dead letters. */
    void release(String name);

    /**
     * Spawns a child that is linked to this process, without waiting for its start. This process gets {@link Started}
     * if that succeeds, and {@link Ended} when the child ends or fails to start.
     *
     * @param restarts how many processes ran in this one's place before
     * @param restartedAfter how the last one ended, if this is a restart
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

    /** Sends this process a notice which, like {@link Started} and {@link Ended}, is never a dead letter. */
    void tellSelf(Object notice);

    /** Returns whether the child supervises children of its own. */
    boolean isSupervisor(ActorRef child);

    /** Returns how a child that has ended did so. */
    PostMortem postMortem(ActorRef child);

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
    record PostMortem(ExitStatus status, boolean started, boolean succeeded, boolean crashedOnCall) {}

    /** Implemented by the context of every process. */
    interface Provider {
        Supervision supervision();
    }
}
