package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** One scenario's line of the table. */
record Row(Scenario scenario, Map<Contender, List<Double>> figures) {

    static String header() {
        String names = Arrays.stream(Contender.values()).map(c -> c.label).collect(Collectors.joining(" | "));
        return "| scenario | unit | " + names + " | against the better peer |\n"
                + "|---".repeat(Contender.values().length + 3) + "|";
    }

    static double median(List<Double> runs) {
        return runs.stream().sorted().toList().get(runs.size() / 2);
    }

    double advantage() {
        double ours = median(requireNonNull(figures.get(Contender.ACTOR_BOOT)));
        return figures.entrySet().stream()
                .filter(peer -> peer.getKey() != Contender.ACTOR_BOOT)
                .mapToDouble(peer -> scenario.unit.advantage(ours, median(peer.getValue())))
                .min()
                .orElseThrow();
    }

    private String cell(Contender contender) {
        List<Double> runs = figures.get(contender);
        if (runs == null) {
            return "-";
        }
        return Comparison.cell(runs);
    }

    /** Keeps three digits, which is more precision than two runs have in common. */
    static String number(double figure) {
        return String.format(
                Locale.ROOT, figure < 0.1 ? "%.3f" : figure < 10 ? "%.2f" : figure < 100 ? "%.1f" : "%.0f", figure);
    }

    double lowestMedian() {
        return figures.values().stream().mapToDouble(Row::median).min().orElseThrow();
    }

    @Override
    public String toString() {
        String cells = Arrays.stream(Contender.values()).map(this::cell).collect(Collectors.joining(" | "));
        return String.format(
                Locale.ROOT, "| %s | %s | %s | %.2fx |", scenario.label, scenario.unit.symbol, cells, advantage());
    }
}
