package io.actorboot;

import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cron.Cron;
import io.actorboot.internal.node.NodeBuilder;
import io.actorboot.log.LogLevel;
import io.actorboot.log.Logs;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Applications;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One running actor system, which schedules a set of processes and keeps their names. Use the node to spawn processes,
 * to get refs, and to stop or inspect processes. A process that is spawned through the node has no parent.
 *
 * <p>The node keeps the JVM alive until the node is closed. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ActorNode extends Spawner, AutoCloseable {

    /** Starts a node with the default settings. */
    static ActorNode start(String name) {
        return builder(name).start();
    }

    /**
     * Returns a builder for a node with the given name, which has the form {@code name@host}. If the name has no host,
     * {@code @localhost} is added.
     *
     * @throws IllegalArgumentException if the name is malformed, or not 1 to 255 bytes long
     */
    static Builder builder(String name) {
        return new NodeBuilder(name);
    }

    /** Returns the node's name, in the form {@code name@host}. */
    String name();

    /**
     * Returns a ref for a process name on this node. Each message goes to the process that has the name when the
     * message is sent, so the ref keeps working after a restart.
     */
    ActorRef ref(String name);

    /**
     * Returns a ref for a process name on any node. Like {@link #ref(String)}, the ref keeps working after the process
     * restarts. This node connects to the other node when the ref is first used.
     */
    ActorRef ref(String name, String nodeName);

    /**
     * Returns a ref for an address on any node. If the address is a pid or an alias, and its node has restarted since
     * the address was created, the ref reaches no process.
     */
    ActorRef ref(Address address);

    /**
     * Returns the topic with the given name on this node, even if no process has registered the topic yet. The name has
     * 1 to 255 bytes.
     */
    Topic topic(String name);

    /**
     * Returns the topic with the given name on any node, even if no process has registered the topic yet. The name has
     * 1 to 255 bytes.
     */
    Topic topic(String name, String nodeName);

    /** Returns the node's connections to other nodes. */
    Network network();

    /** Returns the node's view of its cluster. */
    Cluster cluster();

    /** Returns the node's applications. */
    Applications applications();

    /** Returns the node's cron jobs. */
    Cron cron();

    /** Returns the node's log levels and sinks. */
    Logs logs();

    /**
     * Returns the node's environment: named values that each process inherits when it is spawned. A change affects only
     * the processes that are spawned afterwards. If both the node and a process's parent have a value for a key, the
     * process inherits the parent's value.
     */
    ProcessEnv env();

    /**
     * Registers an actor factory under a name, so that {@link #spawn(String, SpawnOptions)} and supervisors can refer
     * to the factory by name.
     *
     * @throws NameTakenException if a factory with the name is already registered
     */
    void registerFactory(String name, ActorFactory factory);

    /**
     * Sends an exit signal to a process. After its current callback, the process ends with the given status, unless it
     * {@linkplain ActorContext#trapExits traps exits}. If the process has already ended, nothing happens.
     *
     * <p>If the target is on another node, that node must accept {@link Flag#MANAGEMENT}, or the signal becomes a dead
     * letter. The flag is not needed if the target is a meta-process or was spawned by this node.
     */
    void exit(ActorRef target, ExitStatus status);

    /**
     * Kills a process, and does not wait for the process to end. If a callback is running, its thread is interrupted.
     * If the callback has not returned after two seconds, the node stops waiting for the thread, and treats the process
     * as ended. If the process has already ended, nothing happens.
     *
     * <p>If the target is on another node, this method blocks like a call until that node has received the request. It
     * throws {@link NotAllowedException} unless that node accepts {@link Flag#MANAGEMENT}.
     */
    void kill(ActorRef target);

    /**
     * Sends a signal to a process, and does not wait for the process to react. Returns false if the process does not
     * exist.
     *
     * <p>If the target is on another node, this method blocks like a call until that node has received the request. It
     * throws {@link NotAllowedException} unless that node accepts {@link Flag#MANAGEMENT}.
     */
    boolean signal(ActorRef target, ProcessSignal signal);

    /**
     * Sends a signal to a process and to all its living descendants, and returns the number of processes that were
     * signalled. A parent is signalled before its children. This method looks at every process of the node, and may
     * miss a process that is spawned while the method runs.
     *
     * <p>If {@code root} is on another node, this method blocks like a call until that node has received the request.
     * It throws {@link NotAllowedException} unless that node accepts {@link Flag#MANAGEMENT}.
     */
    int signalTree(ActorRef root, ProcessSignal signal);

    /**
     * Returns a future that completes with the exit status of a process when the process ends. The process is the one
     * that the ref reaches at the time of this call. If there is no such process, the future fails with
     * {@link NoSuchActorException}.
     *
     * <p>If you got a ref for the pid while the process was alive, for example from {@code spawn}, you can pass that
     * ref even after the process has ended. The future then completes with the exit status.
     *
     * <p>The node watches the process until the future completes. If you no longer need the result, cancel the future
     * or use {@code orTimeout}. A {@code get} that times out does not complete the future, so you can wait for the
     * future again.
     */
    CompletableFuture<ExitStatus> whenExited(ActorRef target);

    /**
     * Returns the state of a process, as its {@link Actor#onInspect} describes it. If you give keys, the result has
     * only the entries with those keys. Otherwise it has all entries.
     *
     * <p>This method blocks for at most a quarter of a second. If the process is busy for that long, the result
     * describes what the process is doing instead. The entry {@code state} has the run state of the process,
     * {@code message} has the type of its current message, and {@code stack} has its stack trace.
     *
     * <p>If the target is on another node, this method makes a call to that node, which must accept
     * {@link Flag#INSPECTION}.
     *
     * @throws NoSuchActorException if the process does not exist
     */
    Map<String, String> inspect(ActorRef target, String... keys);

    /**
     * Adds a listener that gets every dead letter, which is a message that was not handled. To remove the listener,
     * cancel the returned object.
     *
     * <p>The listener runs on the thread that found the dead letter, so the listener must be quick and thread-safe.
     * That thread can be a network thread. If listeners hold up the network threads for too long, the node queues the
     * dead letters from those threads, and calls the listeners later on another thread. Dead letters that a listener
     * causes itself are counted, but not passed to listeners.
     */
    Cancellable onDeadLetter(Consumer<DeadLetter> listener);

    /** Returns a snapshot of the node's counters. */
    NodeStats stats();

    /**
     * Shuts the node down gracefully. In a cluster, the node first hands its keys and singletons over to the other
     * nodes. Then it refuses messages that do not come from its own processes, and lets the processes finish the work
     * that they have accepted. Finally it stops its applications and the processes that have no parent, in reverse
     * start order. Any process that still runs at the {@linkplain Builder#shutdownTimeout shutdown time-out} is killed.
     *
     * <p>This method blocks until the node has shut down, even if the calling thread is interrupted. On one of the
     * node's own threads, for example in a handler, the method returns without waiting. It is safe to call this method
     * more than once.
     */
    @Override
    void close();

    /** Shuts the node down like {@link #close()}, but kills every process at once. */
    void closeNow();

    /**
     * Collects the settings of a node, and then starts the node. A builder is not thread-safe.
     *
     * <p>Only the runtime implements this interface.
     */
    interface Builder {

        /**
         * Sets how long a call waits for its reply, unless the ref
         * {@linkplain ActorRef#withTimeout has its own time-out}. The default is 5 seconds.
         */
        Builder callTimeout(Duration timeout);

        /**
         * Sets how long a closing node waits for its processes to finish the work that they have accepted. The default
         * is 10 seconds.
         */
        Builder drainTimeout(Duration timeout);

        /**
         * Sets how long the node may take to close, including the {@linkplain #drainTimeout drain time-out}. After this
         * time, the node kills the remaining processes. The default is 3 minutes.
         */
        Builder shutdownTimeout(Duration timeout);

        /** Sets how long a callback may run before it is reported as stalled. The default is 30 seconds. */
        Builder stallThreshold(Duration threshold);

        /**
         * Sets how many bytes of memory the node may use for all its web clients and sockets together. When this memory
         * runs short, the node stops reading, refuses requests, and disconnects the clients that have the most data
         * waiting. The default is a quarter of the heap.
         */
        Builder ioMemory(long bytes);

        /**
         * Sets the log level of the processes that have no level of their own. By default, the logging system's
         * configuration decides.
         */
        Builder logLevel(LogLevel level);

        /**
         * Sets whether the node puts a process's pid, name, key and log fields in the logging MDC only when a callback
         * uses a logger. If true, each message is much cheaper to handle, but a callback that reads the MDC before it
         * has logged anything does not see these values. The setting needs Logback. The default is false, and the
         * Spring Boot starter sets it to true.
         */
        Builder mdcOnDemand(boolean onDemand);

        /** Adds an application that is loaded and started with the node. */
        Builder application(ApplicationSpec application);

        /**
         * Lets the node communicate with other nodes. By default, the node opens no port and connects to no other node.
         */
        Builder network(NetworkSpec network);

        /**
         * Makes the node part of a cluster. The node then also needs a {@linkplain #network network}. By default, the
         * node runs alone.
         */
        Builder cluster(ClusterSpec cluster);

        /** Adds an entry to the node's environment, which each process inherits when it is spawned. */
        Builder env(String key, Object value);

        /**
         * Sets the context class loader with which callbacks run. The default is the context class loader of the thread
         * that created this builder.
         */
        Builder classLoader(ClassLoader classLoader);

        /**
         * Starts the node and its applications.
         *
         * @throws ActorException if the network, the cluster or an application cannot start. The node is then closed.
         */
        ActorNode start();
    }
}
