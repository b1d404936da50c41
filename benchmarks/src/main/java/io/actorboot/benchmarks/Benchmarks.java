package io.actorboot.benchmarks;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Runs each scenario on each contender, every one in its own JVM and taking turns, and prints a Markdown table. */
public final class Benchmarks {

    private static final int WARM_UPS = 3;
    private static final int RUNS = 5;
    private static final List<String> JVM_OPTIONS =
            List.of("-XX:+UseG1GC", "-XX:+AlwaysPreTouch", "--add-opens=java.base/java.lang=ALL-UNNAMED");

    private Benchmarks() {}

    /** Takes {@code web}, {@code all} of the others, or labels of scenarios with commas between. */
    public static void main(String[] args) throws Exception {
        if (args.length > 0 && args[0].equals("web")) {
            WebBenchmarks.run();
            return;
        }
        List<Scenario> chosen = args.length == 0 || args[0].equals("all")
                ? List.of(Scenario.values())
                : Arrays.stream(args[0].split(",", -1)).map(Scenario::labelled).toList();
        System.out.printf(
                "JDK %s, %d cores. Median of %d runs (lowest-highest) after %d warm-ups.%n%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), RUNS, WARM_UPS);
        System.out.println(Row.header());
        for (Scenario scenario : chosen) {
            System.out.println(measure(scenario));
        }
    }

    private static Row measure(Scenario scenario) throws IOException, InterruptedException {
        Map<Contender, Process> workers = new EnumMap<>(Contender.class);
        Map<Contender, List<Double>> figures = new EnumMap<>(Contender.class);
        try {
            for (int round = 0; round < WARM_UPS + RUNS; round++) {
                for (Contender contender : Contender.values()) {
                    // On its eight threads this would take 13 seconds a run, and show nothing that 500 do not.
                    if (scenario == Scenario.BLOCKING_MANY && contender == Contender.PEKKO_DEFAULT) {
                        continue;
                    }
                    double figure = runOnce(workers.computeIfAbsent(contender, key -> launch(key, scenario)));
                    if (round >= WARM_UPS) {
                        figures.computeIfAbsent(contender, key -> new ArrayList<>())
                                .add(figure);
                    }
                }
            }
        } finally {
            for (Process worker : workers.values()) {
                worker.destroyForcibly().waitFor();
            }
        }
        return new Row(scenario, figures);
    }

    private static Process launch(Contender contender, Scenario scenario) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_OPTIONS);
        command.addAll(List.of("-Xms" + scenario.heap(), "-Xmx" + scenario.heap()));
        if (Runtime.version().feature() >= 23) {
            command.add("--sun-misc-unsafe-memory-access=allow"); // or Scala warns in every worker
        }
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Worker.class.getName()));
        command.addAll(List.of(contender.name(), scenario.name()));
        try {
            return new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double runOnce(Process worker) throws IOException {
        worker.getOutputStream().write('\n');
        worker.getOutputStream().flush();
        BufferedReader output = worker.inputReader(StandardCharsets.UTF_8);
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(Worker.RESULT)) {
                return Double.parseDouble(line.substring(Worker.RESULT.length()));
            }
            System.err.println(line);
        }
        throw new IllegalStateException("a worker ended without a result; its error is above");
    }
}
