package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.RemoteMessage;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.support.Formatting;
import io.actorboot.supervision.ApplicationMode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request to another node itself, and not to one of its processes. {@link SendExit}, {@link Publish},
 * {@link CloseTopic}, {@link ForCluster} and {@link Reroute} are one-way messages, and the others are calls.
 */
@RemoteMessage("actorboot.Errand")
public sealed interface NodeRequest {

    /** Returns what is asked for, as a verb and its object, for an error message. */
    default String describe() {
        return switch (this) {
            case SendExit exit -> "send an exit signal to " + exit.target().address();
            case Publish publish -> "publish on " + publish.publisher().topic();
            case CloseTopic close -> "close " + close.publisher().topic();
            case Signal signal ->
                "send " + signal.signal() + " to " + signal.target().address();
            case Inspect inspect -> "inspect " + inspect.target().address();
            case Spawn spawn -> "spawn '" + Formatting.printable(spawn.factory()) + "'";
            case StartApplication start -> "start application '" + Formatting.printable(start.name()) + "'";
            case DescribeApplication describe -> "describe application '" + Formatting.printable(describe.name()) + "'";
            case Service service -> "ask for " + Formatting.printable(service.name());
            case ForCluster cluster -> "tell the cluster";
            case Reroute reroute -> "reroute calls";
        };
    }

    /** An exit signal. */
    @RemoteMessage("actorboot.SendExit")
    record SendExit(ActorRef target, ExitStatus status) implements NodeRequest {}

    /** Publishes through a publisher that has left its node. */
    @RemoteMessage("actorboot.Publish")
    record Publish(TopicPublisher publisher, Object payload) implements NodeRequest {}

    /** Closes a topic through a publisher that has left its node. */
    @RemoteMessage("actorboot.CloseTopic")
    record CloseTopic(TopicPublisher publisher) implements NodeRequest {}

    /** A signal or a kill. The reply is how many processes got it. */
    @RemoteMessage("actorboot.Signal")
    record Signal(ActorRef target, ProcessSignal signal, boolean tree) implements NodeRequest {}

    /** Inspects a process. The reply is its entries. */
    @RemoteMessage("actorboot.Inspect")
    record Inspect(ActorRef target, List<String> keys) implements NodeRequest {}

    /**
     * Spawns a process. The reply is the child's ref. The options contain what the child inherits, except its
     * application.
     */
    @RemoteMessage("actorboot.Spawn")
    record Spawn(
            String factory, SpawnOptions options, @Nullable String application) implements NodeRequest {}

    /** Starts an application. The reply is null. */
    @RemoteMessage("actorboot.StartApplication")
    record StartApplication(String name, @Nullable ApplicationMode mode, Map<String, Object> env)
            implements NodeRequest {}

    /** Describes an application. The reply is an {@link ApplicationSnapshot}, or null. */
    @RemoteMessage("actorboot.DescribeApplication")
    record DescribeApplication(String name) implements NodeRequest {}

    /** A request to a service that another module {@linkplain NetworkSpi#serve offers}. */
    @RemoteMessage("actorboot.Service")
    record Service(String name, Object request) implements NodeRequest {}

    /** Carries a message for the other node's cluster. */
    @RemoteMessage("actorboot.ForCluster")
    record ForCluster(ClusterMessage message) implements NodeRequest {}

    /**
     * One step of taking a node that has passed calls on out of the way of their answers.
     *
     * @param node the third of the three nodes, which is neither the sender nor the receiver
     * @param ids has an entry for each call. Its key is the id that the receiver knows, and the step explains its value
     */
    @RemoteMessage("actorboot.Reroute")
    record Reroute(RerouteStep step, String node, Map<Long, Long> ids) implements NodeRequest {}

    /** The steps of {@link Reroute}, in order. */
    @RemoteMessage("actorboot.RerouteStep")
    enum RerouteStep {
        /** From the relay to the caller: your calls have gone on to the owner, under these ids. */
        MOVED,

        /** From the caller to the owner: answer the relay's calls to me, under these ids. */
        CLAIMED,

        /** From the owner to the relay: I will not answer these calls to you. */
        RELEASED
    }
}
