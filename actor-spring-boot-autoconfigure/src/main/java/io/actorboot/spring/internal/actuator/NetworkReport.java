package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorException;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Registrar;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The node's network. It has no cookie in it. */
public record NetworkReport(
        Network.Mode mode, @Nullable Offer registrar, List<Port> acceptors, List<Way> routes, List<Connected> peers)
        implements OperationResponseBody {

    static NetworkReport of(Network network) {
        return new NetworkReport(
                network.mode(),
                network.registrar().map(NetworkReport::offerOf).orElse(null),
                network.acceptors().stream()
                        .map(at -> new Port(at.stack(), at.host(), at.port(), at.tls()))
                        .toList(),
                network.routes().stream().map(NetworkReport::wayOf).toList(),
                network.peers().stream().map(NetworkReport::connectedOf).toList());
    }

    private static Offer offerOf(Registrar registrar) {
        try {
            return new Offer(registrar.toString(), registrar.nodes(), null);
        } catch (ActorException e) {
            return new Offer(registrar.toString(), List.of(), e.getMessage());
        }
    }

    private static Way wayOf(NodeRoute route) {
        return new Way(
                route.pattern(),
                route.weight(),
                route.host().orElse(null),
                route.port().isPresent() ? route.port().getAsInt() : null,
                route.relay().orElse(null));
    }

    private static Connected connectedOf(PeerInfo peer) {
        return new Connected(
                peer.name(),
                peer.stack(),
                peer.address(),
                peer.dialled(),
                peer.tls(),
                peer.links(),
                peer.uptime().toMillis(),
                listOf(peer.theirFlags()),
                listOf(peer.ourFlags()),
                peer.messagesIn(),
                peer.messagesOut(),
                peer.bytesIn(),
                peer.bytesOut(),
                peer.queuedBytes());
    }

    private static List<Flag> listOf(Flags flags) {
        return Stream.of(Flag.values()).filter(flags::has).toList();
    }

    /** The registrar with the nodes that it lists, or why it cannot. */
    public record Offer(
            String name, List<String> nodes, @Nullable String error) {}

    /** An acceptor, as it is advertised. */
    public record Port(String stack, String host, int port, boolean tls) {}

    /** A route. */
    public record Way(
            String match,
            int weight,
            @Nullable String host,
            @Nullable Integer port,
            @Nullable String relay) {}

    /** A connected node. */
    public record Connected(
            String name,
            String stack,
            String address,
            boolean dialled,
            boolean tls,
            int links,
            long uptimeMillis,
            List<Flag> theirFlags,
            List<Flag> ourFlags,
            long messagesIn,
            long messagesOut,
            long bytesIn,
            long bytesOut,
            long queuedBytes) {}
}
