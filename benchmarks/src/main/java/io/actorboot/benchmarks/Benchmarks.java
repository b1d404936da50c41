package io.actorboot.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Runs each scenario on each contender, every one in its own JVM and taking turns, and prints a Markdown table. */
public final class Benchmarks {

    private static final int WARM_UPS = 3;
    private static final int RUNS = 5;

    private Benchmarks() {}

    /**
     * Takes {@code web}, {@code spring}, {@code actuator}, {@code all} of the others, or labels of scenarios with
     * commas between.
     */
    public static void main(String[] args) throws Exception {
        switch (args.length == 0 ? "all" : args[0]) {
            case "web" -> WebBenchmarks.run();
            case "spring" -> SpringBenchmarks.handlers();
            case "actuator" -> SpringBenchmarks.actuator();
            case "all" -> besidePeers(List.of(Scenario.values()));
            default ->
                besidePeers(Arrays.stream(args[0].split(",", -1))
                        .map(Scenario::labelled)
                        .toList());
        }
    }

    private static void besidePeers(List<Scenario> chosen) throws IOException {
        System.out.printf(
                "JDK %s, %d cores. Median of %d runs (lowest-highest) after %d warm-ups.%n%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), RUNS, WARM_UPS);
        System.out.println(Row.header());
        for (Scenario scenario : chosen) {
            System.out.println(measure(scenario));
        }
    }

    private static Row measure(Scenario scenario) throws IOException {
        Map<Contender, Jvm> workers = new EnumMap<>(Contender.class);
        Map<Contender, List<Double>> figures = new EnumMap<>(Contender.class);
        try {
            for (int round = 0; round < WARM_UPS + RUNS; round++) {
                for (Contender contender : Contender.values()) {
                    // On its eight threads this would take 13 seconds a run, and show nothing that 500 do not.
                    if (scenario == Scenario.BLOCKING_MANY && contender == Contender.PEKKO_DEFAULT) {
                        continue;
                    }
                    double figure = workers.computeIfAbsent(contender, key -> launch(key, scenario))
                            .runOnce();
                    if (round >= WARM_UPS) {
                        figures.computeIfAbsent(contender, key -> new ArrayList<>())
                                .add(figure);
                    }
                }
            }
        } finally {
            workers.values().forEach(Jvm::close);
        }
        return new Row(scenario, figures);
    }

    private static Jvm launch(Contender contender, Scenario scenario) {
        return new Jvm(scenario.heap(), Jvm.NO_LOGGING, Worker.class, contender.name(), scenario.name());
    }
}
