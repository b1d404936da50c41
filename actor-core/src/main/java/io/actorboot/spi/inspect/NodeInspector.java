package io.actorboot.spi.inspect;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.NodeSpi;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the state and the counters of a node without waiting for any process. Safe on any thread. */
public interface NodeInspector {

    /** Returns the inspector of a node. */
    static NodeInspector of(ActorNode node) {
        return NodeSpi.of(node).inspector();
    }

    /** Returns how long the node has run. */
    Duration uptime();

    /** Returns the process whose callback runs on this thread. */
    Optional<ProcessInfo> currentProcess();

    /** Visits every process without stopping any. A process that starts or ends meanwhile may be missed. */
    void forEachProcess(Consumer<ProcessInfo> visitor);

    /** Returns the process that has an address now. */
    Optional<ProcessInfo> process(Address address);

    /** Returns the restarts and the crashes of a name or a key, if the node's bounded history has any. */
    Optional<ActorHistory> history(String name, @Nullable String key);

    /** Returns the histories of the names and keys that have crashed last, newest first. */
    List<ActorHistory> latestCrashed(int limit);

    /** Returns how many messages wait for the target of the ref, even while the target is being restarted. */
    int waitingFor(ActorRef target);

    /** Returns how the process of a pid's ref ended, once it has been released. */
    Optional<ExitStatus> exitStatus(ActorRef pid);

    /** Counts the processes in each state but {@code DEAD}, without visiting the idle ones. */
    Map<ProcessState, Long> countByState();

    /** Returns the processes that may have messages or be in a callback, without visiting the idle processes. */
    List<ProcessInfo> busyProcesses();

    /**
     * Adds up the waiting messages of the busy processes, by component. A message that waits for a worker or a key
     * counts for the component of the worker or key.
     */
    Map<String, Long> waitingByComponent();

    /** Returns the registered topics, in no order. */
    List<TopicInfo> topics();

    /** Returns how many calls have failed for a reason. */
    long failedCalls(CallFailure reason);

    /** Returns the counters of all components, in no order. */
    List<ComponentStats> components();

    /** Returns the counters of a component, making them if none of its processes has run yet. */
    ComponentStats component(String name);

    /** Tells the listener once about the counters of each component, whether they exist now or are made later. */
    Cancellable onComponent(Consumer<ComponentStats> listener);

    /** Returns how many dead letters there have been for a reason. */
    long deadLetters(DeadLetter.Reason reason);

    /** Returns the latest dead letters, oldest first. */
    List<DeadLetterSummary> recentDeadLetters();
}
