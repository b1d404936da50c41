package io.actorboot.spi.cluster;

import io.actorboot.Address;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cluster as one node sees it at one moment.
 *
 * @param coordinator what the log calls the coordinator, if the cluster has one
 * @param voters the fixed voters, if the cluster has any
 * @param nodes the registered nodes, in the order of their registration
 * @param lease this node's lease, if the cluster has a coordinator and the node can rely on its lease
 * @param keyedActors the keyed actors whose keys are spread, whether or not this node runs them
 * @param leaders the singletons, the elections and the cron jobs that run once for the cluster
 */
public record ClusterStatus(
        @Nullable String coordinator,
        List<String> voters,
        List<Node> nodes,
        @Nullable Lease lease,
        List<ShardOwners> keyedActors,
        List<Leader> leaders) {

    /**
     * A registered node.
     *
     * @param name its name
     * @param leaving whether it has begun to close
     */
    public record Node(String name, boolean leaving) {}

    /**
     * A lease.
     *
     * @param timeToLive for how long the coordinator keeps the lease without a renewal
     * @param validFor for how much longer this node relies on the lease without a renewal
     */
    public record Lease(Duration timeToLive, Duration validFor) {}

    /**
     * The shards of one keyed actor.
     *
     * @param name the name of the keyed actor
     * @param shards the shards, by their numbers
     */
    public record ShardOwners(String name, List<ShardOwner> shards) {}

    /**
     * Where one shard is.
     *
     * @param owner the node that owns the shard, if any does
     * @param wanted the node that should own the shard, if any node can
     */
    public record ShardOwner(
            @Nullable String owner, @Nullable String wanted) {

        /** Returns whether the shard has still to reach its node. */
        public boolean isMoving() {
            return owner == null || !owner.equals(wanted);
        }
    }

    /**
     * The state of one election.
     *
     * @param kind what the election decides
     * @param name the name of the singleton, the election or the job
     * @param leader the winning candidate, if it is known. For a job, only the node of this pid has a meaning
     * @param term the leader's term
     * @param candidates the nodes that have a candidate
     */
    public record Leader(Kind kind, String name, Address.@Nullable Pid leader, long term, List<String> candidates) {

        /** What an election decides. */
        public enum Kind {
            SINGLETON,
            ELECTION,
            JOB
        }
    }
}
