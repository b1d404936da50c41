package io.actorboot.spi.cluster;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Election;
import io.actorboot.internal.cluster.configuration.ClusterConfiguration;
import io.actorboot.internal.supervision.KeyedActor;
import io.actorboot.supervision.KeyedSpec;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** The operations of a node's cluster that Actor Boot's own modules use. Safe on any thread. */
public interface ClusterSpi {

    /** Returns the SPI of a node's cluster. */
    static ClusterSpi of(ActorNode node) {
        return (ClusterSpi) node.cluster();
    }

    /** Reads a node's configuration once from the spec's coordinator, before the node exists. This method blocks. */
    static Map<String, Object> readConfig(ClusterSpec spec, String node) {
        return ClusterConfiguration.read(spec, node);
    }

    /**
     * Returns the factory of an actor that has one process in the whole cluster. The process runs on the leader of the
     * actor's own election. Spawn the factory under the same name on every node. The spec's idle time-out and its limit
     * on active keys do not apply.
     */
    static ActorFactory singleton(KeyedSpec spec) {
        return () -> new KeyedActor(spec.withMaxActive(0), true);
    }

    /** Returns whether other nodes can join this cluster. */
    boolean isShared();

    /** Returns the problem that keeps this node from taking part in the cluster, if there is a problem. */
    Optional<String> problem();

    /**
     * Describes the cluster, without asking the coordinator or any other node. The result is empty if the node is on
     * its own, or if its cluster has not answered within a second. This method blocks.
     */
    Optional<ClusterStatus> status();

    /** Returns what reads the groups. */
    GroupInspector groups();

    /**
     * Says that the keyed actor or singleton with this name stores its state. This node then serves none of it while
     * another node hosts the same name without saying so. Call it before the actor starts.
     */
    void markDurable(String name);

    /** Says whether this node leaves all keys and singletons to the other nodes. */
    void setServesNothing(boolean servesNothing);

    /**
     * For a test: makes each publish to a group fail if its message could not be sent to the other node, even if the
     * group has no member there.
     */
    void checkPublishedMessages(String otherNode);

    /** See {@link ActorContext#joinElection}. */
    Election join(ActorContext ctx, String election);

    /**
     * Makes this node a candidate to run a job for the cluster.
     *
     * @param target the local name that the job sends to. If the name belongs to a singleton, the job runs on the
     *     singleton's node
     */
    JobCandidacy joinJob(String job, Optional<String> target);

    /** One node's part in a job that runs once for the cluster. */
    interface JobCandidacy {

        /**
         * Reports that a run is due. If this node is responsible for the run, it runs the code with no lock held. The
         * node may become responsible only later, after a failover.
         */
        void due(Instant time, Runnable run);

        /** Ends the candidacy. */
        void leave();
    }
}
