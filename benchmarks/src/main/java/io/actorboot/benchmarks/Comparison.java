package io.actorboot.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/**
 * Measures two alternatives in turns, and prints a table row with both rates and the ratio of the first to the second.
 */
record Comparison(int warmUps, int runs) {

    void print(String label, Callable<Double> ours, Callable<Double> theirs) throws Exception {
        List<Double> first = new ArrayList<>();
        List<Double> second = new ArrayList<>();
        for (int round = 0; round < warmUps + runs; round++) {
            first.add(ours.call());
            second.add(theirs.call());
        }
        first.subList(0, warmUps).clear();
        second.subList(0, warmUps).clear();
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %s | %.0f%% |%n",
                label,
                cell(first),
                cell(second),
                100 * Row.median(first) / Row.median(second));
    }

    static String cell(List<Double> runs) {
        return Row.number(Row.median(runs)) + " (" + Row.number(Collections.min(runs)) + "-"
                + Row.number(Collections.max(runs)) + ")";
    }
}
