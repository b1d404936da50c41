package io.actorboot.remote;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.Watchable;
import io.actorboot.supervision.ApplicationMode;
import java.util.Optional;

/**
 * Another node. A link or a monitor on it connects, and gives {@link ExitStatus.Kind#NO_CONNECTION} when that
 * connection ends. Two are equal when their names are. Safe on any thread. Only the runtime implements this interface.
 *
 * <p>What asks the node something blocks like a call, and throws {@link NoConnectionException} or {@link
 * NotAllowedException} besides what the same would throw here.
 */
public interface RemoteNode extends Watchable {

    /** Returns its {@code name@host}. */
    String name();

    /** Returns the ref of a name there. */
    ActorRef ref(String name);

    /** Returns a topic there. */
    Topic topic(String name);

    /** Returns the connection as it is now, if there is one. */
    Optional<PeerInfo> connection();

    /** Ends the connection, if there is one. The next use makes another. */
    void disconnect();

    /**
     * Spawns a process there, from a factory that the node {@linkplain Network#allowSpawn allows}. In a callback, the
     * child has that process as its parent, and gets its application and log level.
     *
     * @throws IllegalArgumentException if the start time-out is over 15 seconds
     */
    ActorRef spawn(String factoryName, SpawnOptions options);

    /** Starts an application that the node {@linkplain Network#allowApplicationStart allows}. It outlives this node. */
    void startApplication(String name);

    /** Like {@link #startApplication(String)}, with another mode for this run. */
    void startApplication(String name, ApplicationMode mode);

    /** Returns an application, if one of that name is loaded there. */
    Optional<RemoteApplication> application(String name);
}
