package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The inside of a node. Safe on any thread. */
public interface NodeSpi {

    /** Returns this side of a node. */
    static NodeSpi of(ActorNode node) {
        return (NodeSpi) node;
    }

    /** Returns the node's time source. */
    TimeSource time();

    /** Returns a future that may be waited for, also on a node that a test runs step by step. */
    <T extends @Nullable Object> CompletableFuture<T> newFuture();

    /** Returns how long the node has run. */
    Duration uptime();

    /** Returns true once the node has begun to close. */
    boolean isClosing();

    /** Blocks until the processes have finished what they accepted, or the drain time-out has passed. */
    void drain();

    /**
     * Keeps the mail of processes that a supervision tree is yet to start. A name that the tree has not claimed when
     * the process called {@code root} has started is let go.
     *
     * @param expected the name and mailbox settings of each process
     * @throws NameTakenException if one of the names is in use
     */
    void expect(String root, List<SpawnOptions> expected);

    /** Returns a logger for the node's own lines, which reach its sinks too. */
    Logger logger(String name);

    /**
     * Leaves it to the logging system to call {@link ProcessMdc#fill()}, which saves that work in turns that log
     * nothing.
     */
    void fillMdcOnDemand(boolean onDemand);

    /**
     * Has each later send and call take its sender's MDC along, and the MDC cleaned after each callback. The supplier
     * gives a copy of this thread's MDC. That is cheap if it gives the same object until the MDC changes.
     */
    void carryMdc(Supplier<@Nullable Map<String, String>> copy);

    /** Has each later send and call take along what the context captures, too. Call it after {@link #carryMdc}. */
    void carry(MessageContext context);

    /** Lets contracts and handlers return one more type of future result. */
    void support(AsyncType type);

    /** Turns a reply of such a type into a {@link CompletionStage}, and returns any other as it is. */
    @Nullable
    Object asStage(@Nullable Object reply);

    /** Runs code that may block, soon and outside every process. */
    void execute(Runnable code);

    /**
     * Sends a message from outside every process. The future completes when its handler has returned, and fails if it
     * is refused, lost or unhandled or the handler throws.
     */
    CompletableFuture<@Nullable Void> sendTracked(ActorRef target, Object message);

    /**
     * Like {@link ActorRef#callAsync}, completed through an executor that never runs a task on the submitting thread.
     */
    CompletableFuture<@Nullable Object> callAsync(ActorRef target, Object request, Executor completer);

    /** Returns the process whose callback runs on this thread. */
    Optional<ProcessInfo> currentProcess();

    /** Visits every process without stopping any. One that starts or ends meanwhile may be missed. */
    void forEachProcess(Consumer<ProcessInfo> visitor);

    /** Returns the process that has an address now. */
    Optional<ProcessInfo> process(Address address);

    /** Returns how many messages wait for whatever the ref reaches, also while that is being restarted. */
    int waitingFor(ActorRef target);

    /** Returns whether what is sent to a ref may go to another node. */
    boolean mayLeave(ActorRef target);

    /** Returns how the process of a pid's ref ended, once it has been released. */
    Optional<ExitStatus> exitStatus(ActorRef pid);

    /** Counts the processes in each state but {@code DEAD}, without visiting the idle ones. */
    Map<ProcessState, Long> countByState();

    /** Returns the processes that may have mail or be in a callback, without visiting the idle ones. */
    List<ProcessInfo> busyProcesses();

    /** Adds up the mail of those by component. What waits for a worker or a key counts for its component. */
    Map<String, Long> waitingByComponent();

    /** Returns the registered topics, in no order. */
    List<TopicInfo> topics();

    /** Returns how many calls have failed for a reason. */
    long failedCalls(CallFailure reason);

    /** Returns the counters of all components, in no order. */
    List<ComponentStats> components();

    /** Returns the counters of a component, making them if none of its processes has run yet. */
    ComponentStats component(String name);

    /** Tells the listener once of each component's counters: those that exist now, and those that come later. */
    Cancellable onComponent(Consumer<ComponentStats> listener);

    /** Returns how many dead letters there have been for a reason. */
    long deadLetters(DeadLetter.Reason reason);

    /** Returns the latest dead letters, oldest first. */
    List<DeadLetterSummary> recentDeadLetters();
}
