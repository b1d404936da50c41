package io.actorboot.cluster;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import java.util.List;
import java.util.Optional;

/**
 * One process's participation in a leader election. The process gets this object from
 * {@link ActorContext#joinElection}, and gets an {@link ElectionEvent} message for each change. When the process ends,
 * it leaves the election.
 *
 * <p>All methods are thread-safe, and no method blocks.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Election {

    /** Returns the election's name. */
    String name();

    /**
     * Returns whether this process is the leader at this moment. This method checks the clock, so it returns false as
     * soon as the leadership may have expired. That can be before the process has handled the {@link ElectionEvent}
     * about the change.
     */
    boolean isLeader();

    /** Returns a ref for the leader's pid, or empty if no leader is known. */
    Optional<ActorRef> leader();

    /**
     * Returns the term of the latest known leader, or 0 if no leader has been known yet. A term is the number of one
     * period of leadership.
     *
     * <p>With a {@link Coordinator}, the term only increases, so you can use it as a fencing token. With
     * {@linkplain ClusterSpec#withVoters voters}, the term is not a fencing token, because it can decrease after a
     * majority of the voters has restarted.
     */
    long term();

    /** Returns a ref for the pid of each other process that has joined the election. */
    List<ActorRef> peers();

    /** Sends a message to each other process that has joined the election, as {@link #peers()} lists them. */
    void broadcast(Object message);

    /** Gives up the leadership, if this process is the leader. The process stays a candidate. */
    void resign();

    /** Leaves the election. The process still handles the election events that are already in its mailbox. */
    void leave();
}
