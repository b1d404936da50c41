package io.actorboot.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Two nodes of each contender, each in a process of its own, over loopback. The contenders take turns. */
final class RemoteBenchmarks {

    /** In a flood the receiver acknowledges each batch, and only a limited number of batches may be unacknowledged. */
    static final int BATCH = 1_000;

    static final int WINDOW = 10;

    private static final int WARM_UPS = 15;
    private static final int RUNS = 5;

    private RemoteBenchmarks() {}

    static void run() throws IOException {
        System.out.println(Row.header());
        System.out.println(row("flood", 1_000_000));
        System.out.println(row("call", 20_000));
    }

    private static String row(String scenario, int size) throws IOException {
        Map<Contender, Pair> pairs = new EnumMap<>(Contender.class);
        Map<Contender, List<Double>> rates = new EnumMap<>(Contender.class);
        try {
            for (Contender contender : Contender.values()) {
                pairs.put(contender, new Pair(contender, scenario, size));
            }
            for (int round = 0; round < WARM_UPS + RUNS; round++) {
                for (Map.Entry<Contender, Pair> pair : pairs.entrySet()) {
                    double thousands = 1_000 * pair.getValue().runOnce();
                    if (round >= WARM_UPS) {
                        rates.computeIfAbsent(pair.getKey(), key -> new ArrayList<>())
                                .add(thousands);
                    }
                }
            }
        } finally {
            pairs.values().forEach(Pair::close);
        }
        String cells = rates.values().stream().map(Comparison::cell).collect(Collectors.joining(" | "));
        double advantage = new Row(Scenario.FLOOD, rates).advantage();
        return String.format(Locale.ROOT, "| remote-%s | k/s | %s | %.2fx |", scenario, cells, advantage);
    }

    /** A node that serves, and one that runs the scenario against it. */
    static final class Pair implements AutoCloseable {

        private final ForkedProgram server;
        private final ForkedProgram client;

        Pair(Contender contender, String scenario, int size) throws IOException {
            String port;
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = Integer.toString(free.getLocalPort());
            }
            server = new ForkedProgram(command(contender, "serve", port, size));
            server.runOnce(); // The server answers once it is listening.
            client = new ForkedProgram(command(contender, scenario, port, size));
        }

        private static List<String> command(Contender contender, String role, String port, int size) {
            if (contender != Contender.ERLANG) {
                return ForkedProgram.javaCommand(
                        "1g",
                        ForkedProgram.NO_LOGGING,
                        RemoteWorker.class,
                        contender.name(),
                        role,
                        port,
                        String.valueOf(size));
            }
            // With one fixed port and a client that does not listen, no epmd is needed.
            String flags = "-setcookie benchmark -start_epmd false -erl_epmd_port " + port
                    + (role.equals("serve")
                            ? " -name server@127.0.0.1 -kernel inet_dist_use_interface {127,0,0,1}"
                            : " -name client@127.0.0.1 -dist_listen false");
            return List.of(
                    "env", "ERL_FLAGS=" + flags, "escript", Contender.script("remote"), role, String.valueOf(size));
        }

        /** Returns the rate in millions a second. */
        double runOnce() throws IOException {
            return client.runOnce();
        }

        @Override
        public void close() {
            client.close();
            server.close();
        }
    }
}
