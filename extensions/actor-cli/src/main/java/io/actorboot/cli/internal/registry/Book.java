package io.actorboot.cli.internal.registry;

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
 * One cluster: its connections, and what its nodes have said of themselves. Silence is counted in this actor's own
 * rounds, so a registry that was frozen blames nobody for that time.
 */
final class Book implements Actor {

    private static final Logger LOG = LoggerFactory.getLogger(Reception.LOGGER);
    private static final int ROUNDS_A_SECOND = 4;

    private final String cluster;
    private final ActorRef reception;
    private final Map<ActorRef, Guest> guests = new LinkedHashMap<>();
    private final Map<String, Listing> listings = new LinkedHashMap<>();
    private Config config;
    private long arrivals;
    private long round;

    Book(String cluster, Config config, ActorRef reception) {
        this.cluster = cluster;
        this.config = config;
        this.reception = reception;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ctx.link(reception);
        ctx.sendEvery(Duration.ofSeconds(1).dividedBy(ROUNDS_A_SECOND), ctx.self(), new Round());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Arrived arrived -> welcome(arrived);
            case Said(ActorRef connection, RegistryMessage said) -> heard(connection, said);
            case Left(ActorRef connection) -> guests.remove(connection);
            case Config changed -> configure(changed);
            case Round next -> expire(ctx);
            default -> ctx.unhandled();
        }
    }

    private void welcome(Arrived arrived) {
        arrivals++;
        guests.put(arrived.connection(), new Guest(arrived.node(), arrived.ttl() * ROUNDS_A_SECOND, round));
        List<Member> members = listings.values().stream().map(Listing::member).toList();
        arrived.connection()
                .send(new RegistryMessage.Welcome(
                                arrived.uptime().toMillis(), members, config.of(cluster, arrived.node()))
                        .toLine());
    }

    private void heard(ActorRef connection, RegistryMessage said) {
        Guest guest = guests.get(connection);
        if (guest == null) {
            return;
        }
        guest.heard = round;
        if (said instanceof Member told) {
            list(connection, guest, new Member(guest.node, told.lease(), told.keys()));
        } else {
            connection.send(new RegistryMessage.Ping().toLine());
        }
    }

    private void list(ActorRef connection, Guest guest, Member member) {
        Listing before = listings.get(member.node());
        if (before != null && before.member().lease() != member.lease()) {
            connection.send(before.member().toLine());
        } else if (member.keys().isEmpty()) {
            strike(member.node(), "");
        } else {
            if (listings.put(member.node(), new Listing(member, guest)) == null) {
                LOG.info("{} has joined the cluster {}", member.node(), cluster);
            }
            tellAll(member);
        }
    }

    private void strike(String node, String why) {
        Listing gone = listings.remove(node);
        if (gone != null) {
            LOG.info("{} has left the cluster {}{}", node, cluster, why);
            tellAll(new Member(node, gone.member().lease(), Map.of()));
        }
    }

    private void tellAll(Member member) {
        byte[] line = member.toLine();
        guests.keySet().forEach(connection -> connection.send(line));
    }

    private void configure(Config changed) {
        Map<Map<String, String>, byte[]> lines = new HashMap<>();
        guests.forEach((connection, guest) -> {
            Map<String, String> items = changed.of(cluster, guest.node);
            if (!items.equals(config.of(cluster, guest.node))) {
                connection.send(lines.computeIfAbsent(items, same -> new RegistryMessage.Config(items).toLine()));
            }
        });
        config = changed;
    }

    private void expire(ActorContext ctx) {
        round++;
        for (ActorRef connection : List.copyOf(guests.keySet())) {
            if (requireNonNull(guests.get(connection)).isSilent(round)) {
                guests.remove(connection);
                ctx.node().exit(connection, ExitStatus.NORMAL);
            }
        }
        List.copyOf(listings.values()).stream()
                .filter(listing -> listing.by().isSilent(round))
                .forEach(listing -> strike(listing.member().node(), ", as its lease has ended"));
        if (guests.isEmpty() && listings.isEmpty()) {
            reception.send(new Empty(cluster, arrivals));
        }
    }

    record Arrived(ActorRef connection, String node, long ttl, Duration uptime) {}

    record Said(ActorRef connection, RegistryMessage message) {}

    record Left(ActorRef connection) {}

    /** It has nothing left, after that many have arrived. */
    record Empty(String cluster, long arrivals) {}

    private record Round() {}

    /** It outlives its connection by the lease's time, so that a node which connects again has never left. */
    private record Listing(Member member, Guest by) {}

    private static final class Guest {
        final String node;
        final long patience;
        long heard;

        Guest(String node, long patience, long heard) {
            this.node = node;
            this.patience = patience;
            this.heard = heard;
        }

        boolean isSilent(long round) {
            return round - heard > patience;
        }
    }
}
