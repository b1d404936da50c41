package io.actorboot.cli.internal.registryserver;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.net.spi.RegistryMessage.Member;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The registry's state for one cluster: the connected clients, and the data that each node has registered.
 *
 * <p>A client that sends nothing for the length of its lease is disconnected, and its registration ends. That time is
 * counted in this actor's own ticks and not on a clock, so leases do not expire while the registry itself is frozen.
 */
final class RegistryState implements Actor {

    private static final Logger LOG = LoggerFactory.getLogger(ConnectionHandler.LOGGER);
    private static final int TICKS_PER_SECOND = 4;

    private final String cluster;
    private final ActorRef connectionHandler;
    private final Map<ActorRef, Client> clients = new LinkedHashMap<>();
    private final Map<String, NodeRegistration> registrations = new LinkedHashMap<>();
    private RegistryConfig config;
    private long connectionCount;
    private long tick;

    RegistryState(String cluster, RegistryConfig config, ActorRef connectionHandler) {
        this.cluster = cluster;
        this.config = config;
        this.connectionHandler = connectionHandler;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ctx.link(connectionHandler);
        ctx.sendEvery(Duration.ofSeconds(1).dividedBy(TICKS_PER_SECOND), ctx.self(), new Tick());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case ClientConnected connected -> addClient(connected);
            case ClientMessage(ActorRef connection, RegistryMessage received) -> handleMessage(connection, received);
            case ClientDisconnected(ActorRef connection) -> clients.remove(connection);
            case RegistryConfig changed -> configure(changed);
            case Tick next -> expire(ctx);
            default -> ctx.unhandled();
        }
    }

    private void addClient(ClientConnected connected) {
        connectionCount++;
        clients.put(connected.connection(), new Client(connected.node(), connected.ttl() * TICKS_PER_SECOND, tick));
        List<Member> members =
                registrations.values().stream().map(NodeRegistration::member).toList();
        connected
                .connection()
                .send(new RegistryMessage.Welcome(
                                connected.uptime().toMillis(), members, config.itemsFor(cluster, connected.node()))
                        .toLine());
    }

    private void handleMessage(ActorRef connection, RegistryMessage received) {
        Client client = clients.get(connection);
        if (client == null) {
            return;
        }
        client.lastHeardTick = tick;
        if (received instanceof Member reported) {
            updateRegistration(connection, client, new Member(client.node, reported.lease(), reported.keys()));
        } else {
            connection.send(new RegistryMessage.Ping().toLine());
        }
    }

    private void updateRegistration(ActorRef connection, Client client, Member member) {
        NodeRegistration before = registrations.get(member.node());
        if (before != null && before.member().lease() != member.lease()) {
            connection.send(before.member().toLine());
        } else if (member.keys().isEmpty()) {
            unregister(member.node(), "");
        } else {
            if (registrations.put(member.node(), new NodeRegistration(member, client)) == null) {
                LOG.info("{} has joined the cluster {}", member.node(), cluster);
            }
            broadcast(member);
        }
    }

    private void unregister(String node, String why) {
        NodeRegistration removed = registrations.remove(node);
        if (removed != null) {
            LOG.info("{} has left the cluster {}{}", node, cluster, why);
            broadcast(new Member(node, removed.member().lease(), Map.of()));
        }
    }

    private void broadcast(Member member) {
        byte[] line = member.toLine();
        clients.keySet().forEach(connection -> connection.send(line));
    }

    private void configure(RegistryConfig changed) {
        Map<Map<String, String>, byte[]> lines = new HashMap<>();
        clients.forEach((connection, client) -> {
            Map<String, String> items = changed.itemsFor(cluster, client.node);
            if (!items.equals(config.itemsFor(cluster, client.node))) {
                connection.send(lines.computeIfAbsent(items, same -> new RegistryMessage.Config(items).toLine()));
            }
        });
        config = changed;
    }

    private void expire(ActorContext ctx) {
        tick++;
        for (ActorRef connection : List.copyOf(clients.keySet())) {
            if (requireNonNull(clients.get(connection)).hasTimedOut(tick)) {
                clients.remove(connection);
                ctx.node().exit(connection, ExitStatus.NORMAL);
            }
        }
        List.copyOf(registrations.values()).stream()
                .filter(registration -> registration.client().hasTimedOut(tick))
                .forEach(registration -> unregister(registration.member().node(), ", as its lease has ended"));
        if (clients.isEmpty() && registrations.isEmpty()) {
            connectionHandler.send(new Empty(cluster, connectionCount));
        }
    }

    record ClientConnected(ActorRef connection, String node, long ttl, Duration uptime) {}

    record ClientMessage(ActorRef connection, RegistryMessage message) {}

    record ClientDisconnected(ActorRef connection) {}

    /** Reports that no client and no registration is left, after this many connections in total. */
    record Empty(String cluster, long connectionCount) {}

    private record Tick() {}

    /**
     * A registration outlives its connection until the lease ends, so a node that reconnects in time never leaves the
     * cluster.
     */
    private record NodeRegistration(Member member, Client client) {}

    private static final class Client {
        final String node;
        final long timeoutTicks;
        long lastHeardTick;

        Client(String node, long timeoutTicks, long lastHeardTick) {
            this.node = node;
            this.timeoutTicks = timeoutTicks;
            this.lastHeardTick = lastHeardTick;
        }

        boolean hasTimedOut(long tick) {
            return tick - lastHeardTick > timeoutTicks;
        }
    }
}
