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
 * A running set of processes with its scheduler and names. Safe on any thread. It keeps the JVM alive until it is
 * closed. A process spawned through it has no parent. Only the runtime implements this interface.
 */
public interface ActorNode extends Spawner, AutoCloseable {

    /** Starts a node with the default settings. */
    static ActorNode start(String name) {
        return builder(name).start();
    }

    /**
     * Begins the settings of a node called {@code name@host}. A bare name gets {@code @localhost}.
     *
     * @throws IllegalArgumentException if the name is malformed, or not 1 to 255 bytes long
     */
    static Builder builder(String name) {
        return new NodeBuilder(name);
    }

    /** Returns the node's {@code name@host}. */
    String name();

    /** Returns a ref that reaches whichever process has the name when a message is sent, so it outlives restarts. */
    ActorRef ref(String name);

    /** Like {@link #ref(String)}, for a name on any node. That is connected to when the ref is first used. */
    ActorRef ref(String name, String nodeName);

    /** Returns a ref for an address on any node. A pid or alias from an earlier start of that node reaches nobody. */
    ActorRef ref(Address address);

    /** Returns the topic with a name of 1 to 255 bytes, whether or not one is registered now. */
    Topic topic(String name);

    /** Like {@link #topic(String)}, for a topic on any node. */
    Topic topic(String name, String nodeName);

    /** Returns the node's connections to others. */
    Network network();

    /** Returns the node's view of its cluster. */
    Cluster cluster();

    /** Returns the node's applications. */
    Applications applications();

    /** Returns the node's cron jobs. */
    Cron cron();

    /** Returns the node's log levels and sinks. */
    Logs logs();

    /** Returns the environment that processes spawned from now on inherit, unless their parent has the same key. */
    ProcessEnv env();

    /**
     * Makes a factory available to {@link #spawn(String, SpawnOptions)} and to supervisors under a name.
     *
     * @throws NameTakenException if a factory has that name already
     */
    void registerFactory(String name, ActorFactory factory);

    /**
     * Sends an exit signal, which the target acts on after its current callback. An ended process is left alone.
     * Another node makes it a dead letter unless it accepts {@link Flag#MANAGEMENT}, the target is a meta-process, or
     * this node has spawned it.
     */
    void exit(ActorRef target, ExitStatus status);

    /**
     * Ends the target without waiting. A running callback is interrupted; if it has not returned after two seconds,
     * the process is released without it. An ended process is left alone.
     *
     * <p>For a target on another node, this and the signals block like a call until that node has taken the request,
     * and throw {@link NotAllowedException} unless it accepts {@link Flag#MANAGEMENT}.
     */
    void kill(ActorRef target);

    /** Signals the target without waiting. Returns false if there is no such process. */
    boolean signal(ActorRef target, ProcessSignal signal);

    /**
     * Signals a process and its living descendants, parents first, and returns how many. It looks at every process of
     * the node, and may miss one that is spawned meanwhile.
     */
    int signalTree(ActorRef root, ProcessSignal signal);

    /**
     * Returns a future of the exit status of the process that the ref reaches now. A pid's ref that was made while
     * the process lived works after its end too. If there is no such process, it fails with
     * {@link NoSuchActorException}.
     *
     * <p>The node watches the process until the future is done. To give up, cancel the future or use {@code orTimeout}.
     * A {@code get} that times out does not end the future, which can still be waited for.
     */
    CompletableFuture<ExitStatus> whenExited(ActorRef target);

    /**
     * Returns the entries of the target's {@link Actor#onInspect}: those with the given keys, or all. Blocks for at
     * most a quarter of a second. A process that is busy for that long gives {@code state}, {@code message} and
     * {@code stack} instead. Another node is called, and must accept {@link Flag#INSPECTION}.
     *
     * @throws NoSuchActorException if there is no such process
     */
    Map<String, String> inspect(ActorRef target, String... keys);

    /**
     * Offers every dead letter to a listener, until it is cancelled. The listener runs on the thread that found the
     * letter, so it must be quick and safe on any thread. A listener that is slow on a network thread is moved to a
     * queue, and is then called later. Dead letters that it causes itself are only counted.
     */
    Cancellable onDeadLetter(Consumer<DeadLetter> listener);

    /** Returns the node's counts as they are now. */
    NodeStats stats();

    /**
     * Hands its shards to the other nodes of its cluster, refuses new work from outside, lets processes finish what
     * they accepted, then stops applications and top-level processes in reverse start order. What still runs at the
     * shutdown time-out is killed. Blocks until that is done, even if interrupted, except on one of the node's own
     * threads. Idempotent.
     */
    @Override
    void close();

    /** Like {@link #close()}, but kills every process at once. */
    void closeNow();

    /**
     * The settings of a node that has not started yet. Not safe for several threads. Only the runtime implements this
     * interface.
     */
    interface Builder {

        /** Sets the time-out of calls through refs that have none of their own. The default is 5 seconds. */
        Builder callTimeout(Duration timeout);

        /** Sets how long closing waits for accepted work to finish. The default is 10 seconds. */
        Builder drainTimeout(Duration timeout);

        /** Sets how long closing may take, draining included, before it kills the rest. The default is 3 minutes. */
        Builder shutdownTimeout(Duration timeout);

        /** Sets how long a callback may run before it is reported as stalled. The default is 30 seconds. */
        Builder stallThreshold(Duration threshold);

        /**
         * Sets how many bytes the node may hold for all its clients and sockets together. When this memory is short,
         * the node stops reading, refuses requests, and cuts off the clients that have the most waiting. The default is
         * a quarter of the heap.
         */
        Builder ioMemory(long bytes);

        /** Sets the level of processes that have none of their own. By default the logging system decides. */
        Builder logLevel(LogLevel level);

        /**
         * Sets whether a process's entries are put in the MDC only when a logger is used, which makes messages much
         * cheaper. Code that reads the MDC before it has logged then does not see them. This needs Logback. The default
         * is false, and Spring Boot's starter switches it on.
         */
        Builder mdcOnDemand(boolean onDemand);

        /** Adds an application that is loaded and started with the node. */
        Builder application(ApplicationSpec application);

        /** Has the node take part in a network. By default it opens no port and dials nobody. */
        Builder network(NetworkSpec network);

        /**
         * Makes the node part of a cluster, which needs a {@linkplain #network network}. By default it is on its own.
         */
        Builder cluster(ClusterSpec cluster);

        /** Adds an entry to the node's environment. */
        Builder env(String key, Object value);

        /** Sets the context class loader of callbacks. The default is that of the thread that made this builder. */
        Builder classLoader(ClassLoader classLoader);

        /**
         * Starts the node and its applications.
         *
         * @throws ActorException if the network, the cluster or an application cannot start. The node is then closed
         *     again.
         */
        ActorNode start();
    }
}
