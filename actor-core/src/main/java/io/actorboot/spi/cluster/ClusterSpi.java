package io.actorboot.spi.cluster;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Election;
import io.actorboot.internal.cluster.Configuration;
import io.actorboot.internal.supervision.KeyedActor;
import io.actorboot.supervision.KeyedSpec;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** The inside of a node's cluster. Safe on any thread. */
public interface ClusterSpi {

    /** Returns this side of a node's cluster. */
    static ClusterSpi of(ActorNode node) {
        return (ClusterSpi) node.cluster();
    }

    /** Reads a node's configuration from the spec's coordinator once, before there is such a node. It blocks. */
    static Map<String, Object> readConfig(ClusterSpec spec, String node) {
        return Configuration.read(spec, node);
    }

    /**
     * Returns the factory of an actor that has one process in the cluster, on the leader of an election of its own.
     * Spawn it under one name on every node. The spec's idle time-out and limit do not apply.
     */
    static ActorFactory singleton(KeyedSpec spec) {
        return () -> KeyedActor.singleton(spec);
    }

    /** Returns whether other nodes can be part of it. */
    boolean isShared();

    /** Returns what keeps this node from taking its part, if anything does. */
    Optional<String> problem();

    /** See {@link ActorContext#joinElection}. */
    Election join(ActorContext ctx, String election);

    /**
     * Makes this node a candidate to run a job for the cluster.
     *
     * @param target the name on this node that the job sends to. If that is a singleton's, the job runs where it does
     */
    JobCandidacy joinJob(String job, Optional<String> target);

    /** One node's part in a job that runs once for the cluster. */
    interface JobCandidacy {

        /** Runs the code, outside every lock, if this node is the one to. That may show only after a failover. */
        void due(Instant time, Runnable run);

        /** Ends the candidacy. */
        void leave();
    }
}
