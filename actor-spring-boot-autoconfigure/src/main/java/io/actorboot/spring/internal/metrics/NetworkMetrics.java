package io.actorboot.spring.internal.metrics;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.remote.Network;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.transport.NetworkSpi;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * The meters of the connections to other nodes. A peer's meters are removed when it disconnects, and start from zero
 * when it reconnects.
 */
public final class NetworkMetrics implements MeterBinder {

    /** Peers beyond this number are counted only in {@code actor.remote.nodes}. */
    private static final int MAX_NODES = 100;

    private final ActorNode node;

    public NetworkMetrics(ActorNode node) {
        this.node = node;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        Network network = node.network();
        if (network.mode() == Network.Mode.DISABLED) {
            return;
        }
        Gauge.builder("actor.remote.nodes", () -> network.peers().size())
                .description("Nodes that are connected")
                .register(registry);
        Gauge.builder("actor.remote.lost", () -> NetworkSpi.of(node).lostNodes().size())
                .description("Nodes whose connection has broken, and that have not connected again")
                .register(registry);
        Map<String, List<Meter>> byNode = new HashMap<>();
        // The listener is called on an event loop, so the work moves to another thread.
        NetworkSpi.of(node).onChange(() -> NodeSpi.of(node).execute(() -> updateMeters(byNode, registry)));
        updateMeters(byNode, registry);
    }

    private synchronized void updateMeters(Map<String, List<Meter>> byNode, MeterRegistry registry) {
        List<String> connected =
                node.network().peers().stream().map(PeerInfo::name).toList();
        for (String gone : List.copyOf(byNode.keySet())) {
            if (!connected.contains(gone)) {
                requireNonNull(byNode.remove(gone)).forEach(registry::remove);
            }
        }
        for (String name : connected) {
            if (!byNode.containsKey(name) && byNode.size() < MAX_NODES) {
                byNode.put(name, metersOf(name, registry));
            }
        }
    }

    private List<Meter> metersOf(String name, MeterRegistry registry) {
        String messages = "Messages, calls, replies, events and notices that have crossed";
        String bytes = "Bytes that have crossed";
        return List.of(
                TimeGauge.builder(
                                "actor.remote.uptime",
                                () -> read(name, peer -> peer.uptime().toMillis()),
                                TimeUnit.MILLISECONDS)
                        .description("How long the connection has lasted")
                        .tag("node", name)
                        .register(registry),
                counter("actor.remote.messages", messages, name, "in", PeerInfo::messagesIn)
                        .register(registry),
                counter("actor.remote.messages", messages, name, "out", PeerInfo::messagesOut)
                        .register(registry),
                counter("actor.remote.bytes", bytes, name, "in", PeerInfo::bytesIn)
                        .register(registry),
                counter("actor.remote.bytes", bytes, name, "out", PeerInfo::bytesOut)
                        .register(registry));
    }

    private FunctionCounter.Builder<ActorNode> counter(
            String meter, String description, String name, String direction, Function<PeerInfo, Long> count) {
        return FunctionCounter.builder(meter, node, own -> (double) read(name, count))
                .description(description)
                .tags("node", name, "direction", direction);
    }

    private long read(String name, Function<PeerInfo, Long> figure) {
        return node.network().node(name).connection().map(figure).orElse(0L);
    }
}
