package io.actorboot.spi.transport;

import io.actorboot.Address;
import io.actorboot.RemoteMessage;
import java.util.List;
import java.util.Map;

/** What the clusters of two nodes tell each other. It is never a call, and never a dead letter. */
@RemoteMessage("actorboot.ClusterMessage")
public sealed interface ClusterMessage {

    /** The sender has mail for shards of a keyed actor, and asks which of them the receiver serves. */
    @RemoteMessage("actorboot.Asking")
    record Asking(String subject) implements ClusterMessage {}

    /** The answer, and the promise of a {@link Retiring} before any of these shards is given up. */
    @RemoteMessage("actorboot.Serving")
    record Serving(String subject, Map<Integer, Long> claims) implements ClusterMessage {}

    /**
     * The sender is about to give up shards, and asks that no more mail is sent to it for them.
     *
     * @param subject the keyed actor, or an empty text for the roles of a node that is closing
     * @param claims the revision or term under which it has each shard
     * @param wanted what is to be sent all the same, before the answer
     */
    @RemoteMessage("actorboot.Retiring")
    record Retiring(long number, String subject, Map<Integer, Long> claims, Wanted wanted) implements ClusterMessage {}

    /** The calls that are held for a retiring shard, but that its processes may be waiting for. */
    @RemoteMessage("actorboot.Wanted")
    enum Wanted {
        /** None. */
        NO_CALLS,
        /** Those that a key which is moving makes, or waits for. They run out. */
        CALLS_OF_MOVING_KEYS,
        /** Those of any process. */
        CALLS_OF_PROCESSES
    }

    /** Follows the last such mail, once on each of the sender's links, of which it has so many. */
    @RemoteMessage("actorboot.Cleared")
    record Cleared(long number, int of) implements ClusterMessage {}

    /**
     * One step of an election by fixed voters.
     *
     * @param rules a hash of the cluster's name, voters and timing
     * @param stamp when the asking node sent its message, by its own clock; an answer repeats it
     * @param pids in a heartbeat all candidates, the leader first; to the leader, the sender's own
     */
    @RemoteMessage("actorboot.Vote")
    record Vote(String election, int rules, Step step, long term, long stamp, List<Address.Pid> pids)
            implements ClusterMessage {}

    /** The kinds of {@link Vote}. */
    @RemoteMessage("actorboot.VoteStep")
    enum Step {
        /** Would you vote? It binds nobody. */
        PROBE,
        /** I would. The term is the highest that I have seen. */
        WILLING,
        /** Vote for me in this term. */
        ASK,
        /** I do, and support nobody else for one time-out. */
        GRANT,
        /** I lead. */
        BEAT,
        /** I follow you, and support nobody else for one time-out. */
        ECHO,
        /** Here are my candidates. It binds nobody. */
        HELLO,
        /** There has been a later leader than you. */
        OUTDATED,
        /** I lead no more. */
        RESIGN
    }
}
