package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.cluster.Group;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.io.IoMemory;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The services that a node offers to Actor Boot's other modules. Safe on any thread. */
public interface NodeSpi {

    /** Returns the internal interface of a node. */
    static NodeSpi of(ActorNode node) {
        return (NodeSpi) node;
    }

    /** Returns what connects the node to its environment. */
    NodeSetup setup();

    /** Returns what reads the state of the node. */
    NodeInspector inspector();

    /** Returns the node's time source. */
    TimeSource time();

    /** Returns the budget for the bytes that the node holds for clients and sockets. */
    IoMemory ioMemory();

    /** Returns a future that a thread may block on, even on a node that a test runs step by step. */
    <T extends @Nullable Object> CompletableFuture<T> newFuture();

    /** Returns true once the node has begun to close. */
    boolean isClosing();

    /**
     * Returns what has stopped working in the runtime itself, such as its timers or its scheduler. A node that is only
     * busy has no such failure. The method answers at once, even if the runtime is stuck.
     */
    Optional<String> runtimeFailure();

    /** Blocks until the processes have finished the work that they accepted, or until the drain time-out has passed. */
    void drain();

    /** Returns a logger for the node's own lines, which reach its sinks too. */
    Logger logger(String name);

    /**
     * Converts a reply of a registered {@link AsyncType} to a {@link CompletionStage}. Any other reply is returned
     * unchanged.
     */
    @Nullable
    Object asStage(@Nullable Object reply);

    /** Runs code that may block, soon and outside every process. */
    void execute(Runnable code);

    /**
     * Runs a task on this thread. If the task runs out of memory, this waits for memory and runs it again. It never
     * throws, and returns the failure that it gives up on.
     */
    @Nullable
    Throwable runWithRetries(Runnable task);

    /**
     * Sends a message from outside every process. The future completes when its handler has returned, and fails if it
     * is refused, lost or unhandled or the handler throws.
     */
    CompletableFuture<?> sendTracked(ActorRef target, Object message);

    /**
     * Like {@link ActorRef#callAsync}, completed through an executor that never runs a task on the submitting thread.
     */
    CompletableFuture<@Nullable Object> callAsync(ActorRef target, Object request, Executor completer);

    /** Returns whether a message that is sent to a ref may go to another node. */
    boolean mayLeaveNode(ActorRef target);

    /**
     * Returns the group whose members get the ref of each process that starts, on any node, under the target's name or
     * key. They may also get the refs of other processes.
     */
    Group startsOf(ActorRef target);

    /** Delivers a stored message from outside every process. */
    void deliver(ActorRef target, StoredMessage message);

    /** Returns what has the name on this node now. */
    Hosting hostingOf(String name);

    /** Returns the ref behind the proxy that {@link ActorRef#as} has made, or null for any other object. */
    @Nullable
    ActorRef targetOf(Object contract);

    /** Returns the trace of this thread as text. */
    Map<String, String> exportTrace();
}
