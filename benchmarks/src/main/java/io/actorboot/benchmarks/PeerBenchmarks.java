package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs each scenario on each contender. Each contender has its own operating-system process, and they take turns. */
final class PeerBenchmarks {
    private static final int WARM_UPS = 3;

    /** A run of 500 messages is too short for three of them to get the code compiled. */
    private static final int SHORT_WARM_UPS = 30;

    private static final int RUNS = 5;

    private final Setup setup;
    private final Map<Scenario, Row> rows = new EnumMap<>(Scenario.class);

    PeerBenchmarks(Setup setup) {
        this.setup = setup;
    }

    List<Row> run(List<Scenario> chosen) throws IOException {
        System.out.println(Row.header());
        for (Scenario scenario : chosen) {
            System.out.println(rowOf(scenario));
        }
        return List.copyOf(rows.values());
    }

    private Row rowOf(Scenario scenario) throws IOException {
        if (!rows.containsKey(scenario)) {
            // Half load is the same for all: half of the calls a second that the slowest can make.
            int size = scenario.unit == Scenario.Unit.MICROSECONDS
                    ? (int) (rowOf(Scenario.OUTSIDE_CALL).lowestMedian() * 1e6 / 2)
                    : scenario.size;
            rows.put(scenario, measure(scenario, size));
        }
        return requireNonNull(rows.get(scenario));
    }

    private Row measure(Scenario scenario, int size) throws IOException {
        Map<Contender, ForkedProgram> workers = new EnumMap<>(Contender.class);
        Map<Contender, List<Double>> figures = new EnumMap<>(Contender.class);
        List<Contender> contenders = Stream.of(Contender.values())
                .filter(each -> each.runs(scenario))
                .toList();
        int warmUps = scenario == Scenario.BLOCKING ? SHORT_WARM_UPS : WARM_UPS;
        try {
            for (int round = 0; round < warmUps + RUNS; round++) {
                for (Contender contender : contenders) {
                    double figure = workers.computeIfAbsent(contender, key -> launch(key, scenario, size))
                            .runOnce();
                    if (round >= warmUps) {
                        figures.computeIfAbsent(contender, key -> new ArrayList<>())
                                .add(figure);
                    }
                }
            }
        } finally {
            workers.values().forEach(ForkedProgram::close);
        }
        return new Row(scenario, figures);
    }

    private ForkedProgram launch(Contender contender, Scenario scenario, int size) {
        return new ForkedProgram(
                switch (setup) {
                    case APPLICATION -> contender.commandAsApplication(scenario, size);
                    case BARE -> contender.command(scenario, size);
                    case BARE_ON_ONE_CORE ->
                        Stream.concat(
                                        Stream.of("taskset", "--cpu-list", "0"),
                                        contender.command(scenario, size).stream())
                                .toList();
                });
    }

    enum Setup {
        APPLICATION,
        BARE,
        BARE_ON_ONE_CORE
    }
}
