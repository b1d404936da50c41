package io.actorboot.spi.transport;

import io.actorboot.Address;
import io.actorboot.RemoteMessage;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the clusters of two nodes tell each other. It is never a call, and never a dead letter. */
@RemoteMessage("actorboot.ClusterMessage")
public sealed interface ClusterMessage {

    /** The sender has messages for shards of a keyed actor, and asks which of the shards the receiver serves. */
    @RemoteMessage("actorboot.Asking")
    record Asking(String subject) implements ClusterMessage {}

    /** The answer to {@link Asking}. The sender promises a {@link Retiring} before it gives up any of these shards. */
    @RemoteMessage("actorboot.Serving")
    record Serving(String subject, Map<Integer, Long> claims) implements ClusterMessage {}

    /**
     * The sender is about to give up shards, and asks the receiver to send no more messages for them.
     *
     * @param subject the keyed actor, or an empty text for the roles of a node that is closing
     * @param claims the revision or term under which the sender has each shard
     * @param wanted the calls that the receiver should still send, before its answer
     * @param passesBacklog whether the receiver should go on holding its messages until {@link BacklogPassed}
     */
    @RemoteMessage(value = "actorboot.Retiring", evolving = true)
    record Retiring(long number, String subject, Map<Integer, Long> claims, Wanted wanted, boolean passesBacklog)
            implements ClusterMessage {}

    /** The next owners of these shards have all the messages that the sender's keys had not handled. */
    @RemoteMessage("actorboot.BacklogPassed")
    record BacklogPassed(String subject, Set<Integer> shards) implements ClusterMessage {}

    /** Selects calls that are held for a retiring shard, but that the shard's processes may be waiting for. */
    @RemoteMessage("actorboot.Wanted")
    enum Wanted {
        /** None. */
        NO_CALLS,
        /** The calls that a moving key makes or waits for. There is only a limited number of them. */
        CALLS_OF_MOVING_KEYS,
        /** The calls of any process. */
        CALLS_OF_PROCESSES
    }

    /**
     * The answer to {@link Retiring}. It follows the last message for the shards, once on each of the sender's links.
     *
     * @param of the number of links
     * @param knowsBacklogs whether the sender understands {@link BacklogPassed} and the requests that reroute calls.
     *     The first release does not
     */
    @RemoteMessage(value = "actorboot.Cleared", evolving = true)
    record Cleared(long number, int of, boolean knowsBacklogs) implements ClusterMessage {}

    /**
     * One step of an election by fixed voters.
     *
     * @param rules a hash of the cluster's name, voters and timing
     * @param stamp when the asking node sent its message, by its own clock. An answer repeats the stamp.
     * @param pids in a heartbeat, all candidates, with the leader first. In a message to the leader, the sender's own
     *     candidates.
     */
    @RemoteMessage("actorboot.Vote")
    record Vote(String election, int rules, Step step, long term, long stamp, List<Address.Pid> pids)
            implements ClusterMessage {}

    /** The kinds of {@link Vote}. */
    @RemoteMessage("actorboot.VoteStep")
    enum Step {
        /** Asks whether the receiver would vote for the sender. It commits neither node. */
        PROBE,
        /** The sender would vote. The term is the highest that the sender has seen. */
        WILLING,
        /** Asks for the receiver's vote in this term. */
        ASK,
        /** The sender votes for the receiver, and supports no other node for one time-out. */
        GRANT,
        /** The heartbeat of the leader. */
        BEAT,
        /** The sender follows the receiver, and supports no other node for one time-out. */
        ECHO,
        /** Lists the sender's candidates. It commits neither node. */
        HELLO,
        /** There has been a later leader than the receiver. */
        OUTDATED,
        /** The sender is no longer the leader. */
        RESIGN
    }
}
