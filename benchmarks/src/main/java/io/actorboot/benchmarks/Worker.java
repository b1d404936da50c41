package io.actorboot.benchmarks;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** The JVM of one contender in one scenario. It runs the scenario once for each line that it reads. */
public final class Worker {

    static final String RESULT = "result ";

    private Worker() {}

    public static void main(String[] args) throws Exception {
        Scenario scenario = Scenario.valueOf(args[1]);
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try (Scenarios runtime = Contender.valueOf(args[0]).start(scenario)) {
            while (orders.readLine() != null) {
                double figure = scenario.unit.of(scenario.run(runtime, scenario.size));
                // Now, and not before the next run: this JVM must be quiet while the others have their turn.
                Measured.usedHeap();
                System.out.println(RESULT + figure);
            }
        }
    }
}
