package io.actorboot.benchmarks;

/** The JVM of one contender in one scenario. It runs the scenario once for each line that it reads. */
public final class Worker {

    private Worker() {}

    public static void main(String[] args) throws Exception {
        Scenario scenario = Scenario.valueOf(args[1]);
        try (Scenarios runtime = Contender.valueOf(args[0]).start(scenario)) {
            ForkedProgram.serve(() -> scenario.unit.of(scenario.run(runtime, Integer.parseInt(args[2]))));
        }
    }
}
