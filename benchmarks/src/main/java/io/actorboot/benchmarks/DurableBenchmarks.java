package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Durable actors beside their peers, on one PostgreSQL. Each contender has a JVM and a database, and they take turns.
 */
final class DurableBenchmarks {

    private final LocalPostgres postgres;
    private final Size size;
    private final Map<String, ForkedProgram> contenders = new LinkedHashMap<>();

    private DurableBenchmarks(LocalPostgres postgres, Size size) {
        this.postgres = postgres;
        this.size = size;
    }

    static void run(String table, Size size) throws IOException {
        try (LocalPostgres postgres = new LocalPostgres()) {
            DurableBenchmarks benchmarks = new DurableBenchmarks(postgres, size);
            try {
                switch (table) {
                    case "durable" -> benchmarks.steps();
                    case "durable-transfers" -> benchmarks.transfers();
                    case "durable-reminders" -> benchmarks.reminders();
                    case "durable-state" -> benchmarks.stateSizes();
                    default -> benchmarks.scale();
                }
            } finally {
                benchmarks.stopAll();
            }
        }
    }

    private void start(String heap, String... names) {
        stopAll();
        for (String name : names) {
            contenders.put(
                    name,
                    ForkedProgram.jvm(heap, ForkedProgram.LOGBACK, DurableWorker.class, name, postgres.newDatabase()));
        }
    }

    private void stopAll() {
        contenders.values().forEach(ForkedProgram::close);
        contenders.clear();
    }

    private void head(String unit, String ratio) {
        System.out.println("| " + unit + " | " + String.join(" | ", contenders.keySet()) + " |"
                + (ratio.isEmpty() ? "" : " " + ratio + " |"));
        System.out.println("|---".repeat(contenders.size() + (ratio.isEmpty() ? 1 : 2)) + "|");
    }

    private void runOnAll(String order) throws IOException {
        for (ForkedProgram contender : contenders.values()) {
            contender.run(order);
        }
    }

    /** The ratio is the median, over the rounds, of the first contender's figure to the best of the peers' figures. */
    private void row(String label, String order, String... peers) throws IOException {
        runOnAll(order);
        Map<String, List<Double>> figures = new LinkedHashMap<>();
        List<Double> ratios = new ArrayList<>();
        for (int round = 0; round < size.runs(); round++) {
            Map<String, Double> ofRound = new LinkedHashMap<>();
            for (Map.Entry<String, ForkedProgram> contender : contenders.entrySet()) {
                ofRound.put(contender.getKey(), contender.getValue().run(order));
            }
            ofRound.forEach((name, figure) ->
                    figures.computeIfAbsent(name, any -> new ArrayList<>()).add(figure));
            double best = Stream.of(peers)
                    .mapToDouble(peer -> requireNonNull(ofRound.get(peer)))
                    .max()
                    .orElse(1);
            ratios.add(ofRound.values().iterator().next() / best);
        }
        String cells = figures.values().stream().map(Comparison::cell).collect(Collectors.joining(" | "));
        System.out.println("| " + label + " | " + cells + " |"
                + (peers.length == 0 ? "" : String.format(Locale.ROOT, " %.2f |", Row.median(ratios))));
    }

    private void steps() throws IOException {
        start("1g", "durable", "persist", "persistAsync", "update", "transaction");
        head("deposits a second", "ratio");
        runOnAll("deposit 256 10000 " + 5 * size.millis());
        row(
                "256 callers, 10,000 accounts, against Pekko",
                "deposit 256 10000 " + size.millis(),
                "persist",
                "persistAsync");
        row("256 callers, one account, against Pekko", "deposit 256 1 " + size.millis(), "persist", "persistAsync");
        row("one caller, against one update", "deposit 1 1 " + size.millis(), "update");
    }

    private void transfers() throws IOException {
        start("1g", "durable", "transaction");
        head("transfers a second", "ratio");
        runOnAll("transfer 256 10000 " + 3 * size.millis());
        row("between 10,000 accounts", "transfer 256 10000 " + size.millis(), "transaction");
        row("all to one popular account", "transfer 256 1 " + size.millis(), "transaction");
    }

    private void reminders() throws IOException {
        start("1g", "durable-bounded", "db-scheduler");
        head("reminders", "ratio");
        int waiting = 0;
        for (int wanted : List.of(size.many(), 10 * size.many())) {
            runOnAll("waiting " + (wanted - waiting));
            waiting = wanted;
            row(waiting + " waiting: fired a second", "burst " + size.many() / 5, "db-scheduler");
            row(waiting + " waiting: p99 lateness in ms", "steady " + size.many() / 50, "db-scheduler");
        }
    }

    private void stateSizes() throws IOException {
        start("1g", "durable");
        head("steps a second", "");
        runOnAll("write 100 " + 3 * size.millis());
        for (int bytes : List.of(100, 10_000, 1_000_000)) {
            row("a write with " + bytes + " bytes of state", "write " + bytes + " " + size.millis());
            row("a read with " + bytes + " bytes of state", "read " + bytes + " " + size.millis());
        }
    }

    /** Each key has a row and a waiting reminder, and at most 50,000 are active. */
    private void scale() throws IOException {
        System.out.println("| keys, in 512 MB | created a second | woken a second |\n|---|---|---|");
        for (int keys : List.of(size.many(), 10 * size.many())) {
            start("512m", "durable-bounded");
            ForkedProgram program = contenders.values().iterator().next();
            program.run("create " + size.many() / 2 + " warm-up");
            program.run("wake " + size.many() / 2 + " warm-up");
            double created = program.run("create " + keys + " a");
            System.out.println("| " + keys + " | " + Row.number(created) + " | "
                    + Row.number(program.run("wake " + keys + " a")) + " |");
        }
    }

    /**
     * How much is run.
     *
     * @param millis the length of one timed run
     * @param runs how many runs give a median
     * @param many the smaller number of keys or waiting reminders
     */
    record Size(long millis, int runs, int many) {
        static final Size FULL = new Size(3_000, 3, 100_000);
    }
}
