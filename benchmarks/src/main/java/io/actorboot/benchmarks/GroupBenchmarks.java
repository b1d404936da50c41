package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.cluster.Group;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures publishing to a group on two other nodes beside the peers, and what a join and a member cost. */
final class GroupBenchmarks {

    private static final int JOINS = 10_000;

    private GroupBenchmarks() {}

    static void run() throws Exception {
        publish(List.of(Contender.values()), 100_000, 10, 7);
        joins(List.of(10_000, 100_000), new Comparison(10, 15));
        System.out.println("\n| bytes for each membership | on its own node | on each other node |\n|---|---|---|");
        memory("one group of 100,000", 100_000, n -> "room");
        memory("100,000 groups of one", 100_000, n -> "room/" + n);
    }

    /** The contenders take turns. */
    static void publish(List<Contender> contenders, int members, int warmUps, int runs) throws IOException {
        Map<String, Trio> trios = new LinkedHashMap<>();
        Map<String, List<Double>> rates = new LinkedHashMap<>();
        try {
            for (Contender contender : contenders) {
                trios.put(contender.label, new Trio(contender, "direct", members / 2));
            }
            trios.put("Erlang, with a relay on each node", new Trio(Contender.ERLANG, "relayed", members / 2));
            for (int round = 0; round < warmUps + runs; round++) {
                for (Map.Entry<String, Trio> trio : trios.entrySet()) {
                    double rate = trio.getValue().nodes.getLast().runOnce();
                    if (round >= warmUps) {
                        rates.computeIfAbsent(trio.getKey(), any -> new ArrayList<>())
                                .add(rate);
                    }
                }
            }
        } finally {
            trios.values().forEach(trio -> trio.nodes.reversed().forEach(ForkedProgram::close));
        }
        double own = Row.median(requireNonNull(rates.get(Contender.ACTOR_BOOT.label)));
        System.out.println("| publisher | deliveries, M/s | Actor Boot against it |\n|---|---|---|");
        rates.forEach((label, figures) -> System.out.printf(
                Locale.ROOT, "| %s | %s | %.2fx |%n", label, Comparison.cell(figures), own / Row.median(figures)));
    }

    /** Each run adds the same members to a group of one of the two sizes, until two other nodes know of them. */
    static void joins(List<Integer> sizes, Comparison comparison) throws Exception {
        List<Integer> ports = freePorts();
        try (ActorNode third = new ActorBootGroups(2, ports).node;
                ActorNode second = new ActorBootGroups(1, ports).node;
                ActorNode node = new ActorBootGroups(0, ports).node) {
            List<Group> groups = sizes.stream()
                    .map(size -> node.cluster().group("of " + size))
                    .toList();
            for (int i = 0; i < sizes.size(); i++) {
                joinAll(groups.get(i), idle(node, sizes.get(i)));
            }
            List<ActorRef> joiners = idle(node, Math.min(JOINS, sizes.getFirst()));
            System.out.printf(
                    "%n| joins, k/s | to %,d members | to %,d members | share |%n|---|---|---|---|%n",
                    sizes.getLast(), sizes.getFirst());
            comparison.print(
                    "on three nodes",
                    () -> joinRate(groups.getLast(), joiners),
                    () -> joinRate(groups.getFirst(), joiners));
        }
    }

    private static double joinRate(Group group, List<ActorRef> joiners) {
        long start = System.nanoTime();
        joinAll(group, joiners);
        double rate = 1e6 * joiners.size() / (System.nanoTime() - start);
        joiners.forEach(group::leave);
        joinAll(group, List.of(joiners.getFirst())); // so that the other nodes have applied the leaves
        group.leave(joiners.getFirst());
        return rate;
    }

    private static void joinAll(Group group, List<ActorRef> members) {
        members.stream().map(group::join).toList().forEach(CompletableFuture::join);
    }

    private static List<ActorRef> idle(ActorNode node, int count) {
        return Stream.generate(() -> node.spawn(ClusterBenchmarks.Echo::new))
                .limit(count)
                .toList();
    }

    private static void memory(String label, int count, IntFunction<String> names) throws IOException {
        List<Integer> ports = freePorts().subList(0, 2);
        try (ActorNode other = new ActorBootGroups(1, ports).node;
                ActorNode node = new ActorBootGroups(0, ports).node) {
            List<ActorRef> members = idle(node, count);
            long before = Measurement.usedHeap();
            IntStream.range(0, count)
                    .mapToObj(n -> node.cluster().group(names.apply(n)).join(members.get(n)))
                    .toList()
                    .forEach(CompletableFuture::join);
            long onBoth = Measurement.usedHeap();
            other.close();
            long onOwn = Measurement.usedHeap();
            System.out.printf("| %s | %d | %d |%n", label, (onOwn - before) / members.size(), (onBoth - onOwn) / count);
        }
    }

    private static List<Integer> freePorts() throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket first = new ServerSocket(0, 1, loopback);
                ServerSocket second = new ServerSocket(0, 1, loopback);
                ServerSocket third = new ServerSocket(0, 1, loopback)) {
            return List.of(first.getLocalPort(), second.getLocalPort(), third.getLocalPort());
        }
    }

    /** Three nodes, each in a process of its own. The publisher is started last. */
    private static final class Trio {
        final List<ForkedProgram> nodes = new ArrayList<>();

        Trio(Contender contender, String style, int membersOnEach) throws IOException {
            List<String> ports = freePorts().stream().map(String::valueOf).toList();
            for (int number = 2; number >= 0; number--) {
                nodes.add(new ForkedProgram(
                        contender == Contender.ERLANG
                                ? erlang(number, style, membersOnEach, ports.getFirst())
                                : ForkedProgram.javaCommand(
                                        "1g",
                                        ForkedProgram.NO_LOGGING,
                                        GroupWorker.class,
                                        Stream.concat(
                                                        Stream.of(contender.name(), "" + number, "" + membersOnEach),
                                                        ports.stream())
                                                .toArray(String[]::new))));
                nodes.getLast().runOnce(); // A node answers once it is ready.
            }
        }

        /** Each node listens on the same port of a loopback address of its own, so no epmd is needed. */
        private static List<String> erlang(int number, String style, int members, String port) {
            String flags = ("-setcookie benchmark -start_epmd false -erl_epmd_port %s -name n%d@127.0.0.%d"
                            + " -kernel inet_dist_use_interface {127,0,0,%3$d}")
                    .formatted(port, number, number + 1);
            return List.of(
                    "env",
                    "ERL_FLAGS=" + flags,
                    "escript",
                    Contender.script("groups"),
                    "" + number,
                    style,
                    "" + members);
        }
    }
}
