package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The inside of a node. Safe on any thread. */
public interface NodeSpi {

    /** Returns this side of a node. */
    static NodeSpi of(ActorNode node) {
        return (NodeSpi) node;
    }

    /** Returns the node's time source. */
    TimeSource time();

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

    /** Visits every process without stopping any. One that starts or ends meanwhile may be missed. */
    void forEachProcess(Consumer<ProcessInfo> visitor);

    /** Returns the process that has an address now. */
    Optional<ProcessInfo> process(Address address);

    /** Counts the processes in each state but {@code DEAD}, without visiting the idle ones. */
    Map<ProcessState, Long> countByState();

    /** Returns the counters of a component, making them if none of its processes has run yet. */
    ComponentStats component(String name);

    /** Tells the listener once of each component's counters: those that exist now, and those that come later. */
    Cancellable onComponent(Consumer<ComponentStats> listener);

    /** Returns how many dead letters there have been for a reason. */
    long deadLetters(DeadLetter.Reason reason);

    /** Returns the latest dead letters, oldest first. */
    List<DeadLetterSummary> recentDeadLetters();
}
