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
 * A handle for another node, through which you reach that node's processes, topics and applications.
 *
 * <p>If a process links to the handle or monitors it, this node connects to the other node. When the connection ends,
 * the process is notified with the status {@link ExitStatus.Kind#NO_CONNECTION}.
 *
 * <p>A method that sends a request to the other node blocks like a call. Such a method can throw
 * {@link NoConnectionException} or {@link NotAllowedException}, in addition to the exceptions that the same operation
 * throws on the local node.
 *
 * <p>All methods are thread-safe. Two handles are equal if their node names are equal.
 *
 * <p>Only the runtime implements this interface.
 */
public interface RemoteNode extends Watchable {

    /** Returns the other node's name, in the form {@code name@host}. */
    String name();

    /** Returns a ref for a process name on the other node. */
    ActorRef ref(String name);

    /** Returns the topic with the given name on the other node. */
    Topic topic(String name);

    /** Returns a snapshot of the connection to the other node, or empty if the nodes are not connected. */
    Optional<PeerInfo> connection();

    /** Closes the connection to the other node, if there is a connection. The nodes connect again on the next use. */
    void disconnect();

    /**
     * Spawns a process on the other node, from a factory that the other node {@linkplain Network#allowSpawn allows}. If
     * you call this method in a callback, the calling process becomes the parent. The new process then inherits the
     * parent's application and log level.
     *
     * @throws IllegalArgumentException if the {@linkplain SpawnOptions#withStartTimeout start time-out} in
     *     {@code options} is more than 15 seconds
     */
    ActorRef spawn(String factoryName, SpawnOptions options);

    /**
     * Starts an application on the other node, which must {@linkplain Network#allowApplicationStart allow} the start.
     * The application keeps running after this node has closed.
     */
    void startApplication(String name);

    /**
     * Starts an application like {@link #startApplication(String)}, but uses the given mode for this run in place of
     * the mode that is set in the {@code ApplicationSpec}.
     */
    void startApplication(String name, ApplicationMode mode);

    /** Returns a snapshot of an application on the other node, or empty if no such application is loaded there. */
    Optional<RemoteApplication> application(String name);
}
