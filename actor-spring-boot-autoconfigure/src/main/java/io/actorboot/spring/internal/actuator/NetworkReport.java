package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.transport.LostNode;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The state of the node's network. The report never contains a cookie. */
public record NetworkReport(
        Network.Mode mode,
        @Nullable RegistrarLine registrar,
        List<AcceptorLine> acceptors,
        List<RouteLine> routes,
        List<PeerLine> peers,
        List<LostNode> lost)
        implements OperationResponseBody {

    static NetworkReport of(ActorNode node) {
        Network network = node.network();
        return new NetworkReport(
                network.mode(),
                network.registrar().map(NetworkReport::registrarLine).orElse(null),
                network.acceptors().stream()
                        .map(at -> new AcceptorLine(at.stack(), at.host(), at.port(), at.tls()))
                        .toList(),
                network.routes().stream().map(NetworkReport::routeLine).toList(),
                network.peers().stream().map(NetworkReport::peerLine).toList(),
                NetworkSpi.of(node).lostNodes());
    }

    private static RegistrarLine registrarLine(Registrar registrar) {
        try {
            return new RegistrarLine(registrar.toString(), registrar.nodes(), null);
        } catch (ActorException e) {
            return new RegistrarLine(registrar.toString(), List.of(), e.getMessage());
        }
    }

    private static RouteLine routeLine(NodeRoute route) {
        return new RouteLine(
                route.pattern(),
                route.weight(),
                route.host().orElse(null),
                route.port().isPresent() ? route.port().getAsInt() : null,
                route.relay().orElse(null));
    }

    private static PeerLine peerLine(PeerInfo peer) {
        return new PeerLine(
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

    /** The registrar with the nodes that it lists, or with the error that prevents the listing. */
    public record RegistrarLine(
            String name, List<String> nodes, @Nullable String error) {}

    /** An acceptor, as it is advertised. */
    public record AcceptorLine(String stack, String host, int port, boolean tls) {}

    /** A route. */
    public record RouteLine(
            String match,
            int weight,
            @Nullable String host,
            @Nullable Integer port,
            @Nullable String relay) {}

    /** A connected node. */
    public record PeerLine(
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
