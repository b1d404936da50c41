package io.actorboot.test.internal;

import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.net.spi.NativeStacks;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.Sockets;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.Tls;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The in-memory sockets and registrar of a test cluster. A port number is unique in the whole cluster. Thread-safe. */
public final class MemoryNetwork implements Stack.Provider, Registrar {

    private final SimulationSequencer sequencer;

    // Guarded by this.
    private final Map<Integer, Port> ports = new HashMap<>();
    private final Map<String, List<Endpoint>> registered = new TreeMap<>();
    private final Set<Set<String>> cuts = new HashSet<>();
    private final Set<String> unplugged = new HashSet<>();
    private final List<MemoryPipe> links = new ArrayList<>();

    public MemoryNetwork(SimulationSequencer sequencer) {
        this.sequencer = sequencer;
    }

    public synchronized void cut(String one, String other) {
        if (one.equals(other)) {
            throw new IllegalArgumentException(one + " cannot be on both sides of a partition");
        }
        cuts.add(Set.of(one, other));
        closeCutLinks("the test has cut the network");
    }

    public synchronized void heal() {
        cuts.clear();
    }

    /** Cuts all links of a node, until a node of that name starts again. */
    public synchronized void unplug(String node) {
        unplugged.add(node);
        closeCutLinks("the test has crashed " + node);
    }

    private void closeCutLinks(String reason) {
        links.stream().filter(link -> isCut(link.owner, link.remoteNode)).forEach(link -> link.cut(reason));
        links.removeIf(link -> link.isClosed() || isCut(link.owner, link.remoteNode));
    }

    private boolean isCut(String one, String other) {
        return unplugged.contains(one) || unplugged.contains(other) || cuts.contains(Set.copyOf(List.of(one, other)));
    }

    @Override
    public String name() {
        return Stack.NATIVE;
    }

    @Override
    public synchronized Stack create(StackHost host) {
        unplugged.remove(host.node().name());
        return NativeStacks.on(new NodeSockets(host.node().name()), host);
    }

    @Override
    public synchronized Cancellable register(String node, List<Endpoint> endpoints) {
        if (registered.putIfAbsent(node, endpoints) != null) {
            throw new NameTakenException("a node called " + node + " runs in this cluster already");
        }
        return () -> {
            synchronized (this) {
                return registered.remove(node, endpoints);
            }
        };
    }

    @Override
    public synchronized List<Endpoint> resolve(String node) {
        return registered.getOrDefault(node, List.of());
    }

    @Override
    public synchronized List<String> nodes() {
        return List.copyOf(registered.keySet());
    }

    @Override
    public String toString() {
        return "the test cluster";
    }

    private record Port(NodeSockets owner, Consumer<Pipe> accepted) {}

    private final class NodeSockets implements Sockets {

        final String node;

        NodeSockets(String node) {
            this.node = node;
        }

        @Override
        public int listen(String host, int firstPort, int lastPort, @Nullable Tls tls, Consumer<Pipe> accepted) {
            synchronized (MemoryNetwork.this) {
                int port = Math.max(1, firstPort);
                while (ports.putIfAbsent(port, new Port(this, accepted)) != null) {
                    port++;
                }
                return port;
            }
        }

        @Override
        public CompletableFuture<Pipe> connect(String host, int port, @Nullable Tls tls) {
            synchronized (MemoryNetwork.this) {
                Port listening = ports.get(port);
                if (listening == null || isCut(node, listening.owner().node)) {
                    return CompletableFuture.failedFuture(
                            new IOException(listening == null ? "no node is there" : "the test has cut the network"));
                }
                MemoryPipe near = MemoryPipe.between(sequencer, node, listening.owner().node);
                links.add(near);
                near.other().execute(() -> listening.accepted().accept(near.other()));
                return CompletableFuture.completedFuture(near);
            }
        }

        @Override
        public Executor serial() {
            return new TurnExecutor(sequencer);
        }

        @Override
        public void close() {
            synchronized (MemoryNetwork.this) {
                ports.values().removeIf(port -> port.owner() == this);
            }
        }
    }
}
