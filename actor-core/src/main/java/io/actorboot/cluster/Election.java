package io.actorboot.cluster;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import java.util.List;
import java.util.Optional;

/**
 * One process's part in a named election, from {@link ActorContext#joinElection}. The process is told of each change by
 * an {@link ElectionEvent}, and its part ends with it. Safe on any thread; no method blocks. Only the runtime
 * implements this interface.
 */
public interface Election {

    /** Returns the election's name. */
    String name();

    /**
     * Returns whether this process leads now. It reads the clock, so it is false as soon as the lead may have run out,
     * even before the event about that has been handled.
     */
    boolean isLeader();

    /** Returns the leader's pid, if one is known. */
    Optional<ActorRef> leader();

    /**
     * Returns the term of the latest leader that is known, or 0 before the first. With a {@link Coordinator} it only
     * grows, and so serves as a fencing token.
     */
    long term();

    /** Returns the pids of the others who have joined. */
    List<ActorRef> peers();

    /** Sends a message to each of the {@link #peers()}. */
    void broadcast(Object message);

    /** Gives up the lead, if this process has it, and stays a candidate. */
    void resign();

    /** Leaves the election. Events that are queued already are still handled. */
    void leave();
}
