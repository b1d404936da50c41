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

/** What one node asks of another node itself. The first three are sent, and the others are calls. */
@RemoteMessage("actorboot.Errand")
public sealed interface NodeRequest {

    /** Returns what it is, as a verb and its object. */
    String describe();

    /** An exit signal. */
    @RemoteMessage("actorboot.SendExit")
    record SendExit(ActorRef target, ExitStatus status) implements NodeRequest {
        @Override
        public String describe() {
            return "send an exit signal to " + target.address();
        }
    }

    /** Publishes through a publisher that has left its node. */
    @RemoteMessage("actorboot.Publish")
    record Publish(TopicPublisher publisher, Object payload) implements NodeRequest {
        @Override
        public String describe() {
            return "publish on " + publisher.topic();
        }
    }

    /** Closes such a publisher. */
    @RemoteMessage("actorboot.CloseTopic")
    record CloseTopic(TopicPublisher publisher) implements NodeRequest {
        @Override
        public String describe() {
            return "close " + publisher.topic();
        }
    }

    /** A signal or a kill. The reply is how many processes got it. */
    @RemoteMessage("actorboot.Signal")
    record Signal(ActorRef target, ProcessSignal signal, boolean tree) implements NodeRequest {
        @Override
        public String describe() {
            return "send " + signal + " to " + target.address();
        }
    }

    /** The reply is the entries. */
    @RemoteMessage("actorboot.Inspect")
    record Inspect(ActorRef target, List<String> keys) implements NodeRequest {
        @Override
        public String describe() {
            return "inspect " + target.address();
        }
    }

    /** The reply is the child's ref. The options have what it inherits, but for its application. */
    @RemoteMessage("actorboot.Spawn")
    record Spawn(
            String factory, SpawnOptions options, @Nullable String application) implements NodeRequest {
        @Override
        public String describe() {
            return "spawn '" + Formatting.printable(factory) + "'";
        }
    }

    /** The reply is null. */
    @RemoteMessage("actorboot.StartApplication")
    record StartApplication(String name, @Nullable ApplicationMode mode, Map<String, Object> env)
            implements NodeRequest {
        @Override
        public String describe() {
            return "start application '" + Formatting.printable(name) + "'";
        }
    }

    /** The reply is an {@link ApplicationSnapshot}, or null. */
    @RemoteMessage("actorboot.DescribeApplication")
    record DescribeApplication(String name) implements NodeRequest {
        @Override
        public String describe() {
            return "describe application '" + Formatting.printable(name) + "'";
        }
    }

    /** A request to what another module {@linkplain NetworkSpi#serve serves}. */
    @RemoteMessage("actorboot.Service")
    record Service(String name, Object request) implements NodeRequest {
        @Override
        public String describe() {
            return "ask for " + Formatting.printable(name);
        }
    }

    /** Sent. */
    @RemoteMessage("actorboot.ForCluster")
    record ForCluster(ClusterMessage message) implements NodeRequest {
        @Override
        public String describe() {
            return "tell the cluster";
        }
    }
}
