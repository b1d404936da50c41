package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.WatchTarget;
import io.actorboot.internal.support.Checks;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.RemoteApplication;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.supervision.ApplicationMode;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The handle of another node. It holds no connection, so it stays valid when a connection is lost. */
record RemoteNodeHandle(NodeNetwork network, String name) implements RemoteNode, WatchTarget {

    /** This is added to the call time-out. Each member of an application may take up to 15 s to start. */
    private static final Duration APPLICATION_START = Duration.ofMinutes(1);

    @Override
    public ActorRef ref(String processName) {
        return network.runtime.node.ref(processName, name);
    }

    @Override
    public Topic topic(String topicName) {
        return network.runtime.node.topic(topicName, name);
    }

    @Override
    public Optional<PeerInfo> connection() {
        return Optional.ofNullable(network.sessions.live(name)).flatMap(Session::info);
    }

    @Override
    public void disconnect() {
        Session session = network.sessions.live(name);
        if (session != null) {
            requireNonNull(session.connection()).close(network.runtime.name + " has disconnected");
        }
    }

    @Override
    public void watch(LocalProcess watcher, boolean isLink, Lane lane) {
        RemoteWatching.add(watcher, this, isLink, lane);
    }

    @Override
    public ActorRef spawn(String factoryName, SpawnOptions options) {
        return RemoteSpawns.ask(this, factoryName, options);
    }

    @Override
    public void startApplication(String application) {
        start(application, null);
    }

    @Override
    public void startApplication(String application, ApplicationMode mode) {
        start(application, requireNonNull(mode, "mode"));
    }

    private void start(String application, @Nullable ApplicationMode mode) {
        Map<String, Object> env = network.sharesEnv() ? network.runtime.env().list() : Map.of();
        NodeRequest request = new NodeRequest.StartApplication(Checks.name(application, "application name"), mode, env);
        ask(request, APPLICATION_START);
    }

    @Override
    public Optional<RemoteApplication> application(String application) {
        NodeRequest request = new NodeRequest.DescribeApplication(Checks.name(application, "application name"));
        return Optional.ofNullable((RemoteApplication) ask(request, Duration.ZERO));
    }

    /** Blocks until the node has answered a request, for at most the call time-out and the extra time. */
    @Nullable
    Object ask(NodeRequest request, Duration extraTime) {
        return RemoteRef.ask(network.runtime, name, request, network.runtime.callTimeoutNanos + extraTime.toNanos());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RemoteNodeHandle that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
