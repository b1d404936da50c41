package io.actorboot.benchmarks;

import java.util.List;

/** What each process, subscriber, timer and key costs, at one size and at ten times that. */
public final class ScaleBenchmarks {
    private static final int USUAL = 100_000;
    private static final int FACTOR = 10;
    private static final int EVENTS = 10;
    private static final Comparison METHOD = new Comparison(2, 5);

    private ScaleBenchmarks() {}

    static void run() throws Exception {
        System.out.println("| nanoseconds for each of the | 1,000,000 | 100,000 | cost |\n|---|---|---|---|");
        for (String things : List.of("processes", "subscribers", "timers", "keys")) {
            try (ForkedProgram many = worker(things, USUAL * FACTOR);
                    ForkedProgram usual = worker(things, USUAL)) {
                METHOD.print(things, many::runOnce, usual::runOnce);
            }
        }
    }

    private static ForkedProgram worker(String things, int size) {
        return ForkedProgram.jvm("2g", ForkedProgram.NO_LOGGING, ScaleBenchmarks.class, things, String.valueOf(size));
    }

    /** The worker. The smaller size is run ten times over, so that both make the same amount of garbage. */
    public static void main(String[] args) throws Exception {
        int size = Integer.parseInt(args[1]);
        try (ActorBootScenarios runtime = new ActorBootScenarios()) {
            ForkedProgram.serve(() -> {
                long nanos = 0;
                long operations = 0;
                for (int done = 0; done < USUAL * FACTOR; done += size) {
                    Measurement once = measure(runtime, args[0], size);
                    nanos += once.cost();
                    operations += once.operations();
                }
                return (double) nanos / operations;
            });
        }
    }

    static Measurement measure(ActorBootScenarios runtime, String things, int size) throws Exception {
        return switch (things) {
            case "processes" -> runtime.processes(size);
            case "subscribers" -> runtime.fanOut(size, EVENTS);
            case "timers" -> runtime.timers(size);
            default -> runtime.keyed(size, false);
        };
    }
}
