package io.actorboot.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the web scenarios on each stack, through actors and by hand in turns, and prints a Markdown table. */
final class WebBenchmarks {

    private static final int WARM_UPS = 10;
    private static final int RUNS = 15;
    private static final int CLIENTS = 5_000;
    private static final int MESSAGES = 10;
    private static final Pattern RATE = Pattern.compile("Requests/sec:\\s*([0-9.]+)");

    private WebBenchmarks() {}

    static void run() throws Exception {
        System.out.println("| scenario | stack | actors | by hand | share |\n|---|---|---|---|---|");
        runOn("WebFlux", "reactive", false);
        runOn("MVC", "servlet", false);
        runOn("MVC, virtual threads", "servlet", true);
    }

    private static void runOn(String stack, String type, boolean virtualThreads) throws Exception {
        Process server = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xms2g",
                        "-Xmx2g",
                        "-XX:+UseG1GC",
                        "-Dspring.threads.virtual.enabled=" + virtualThreads,
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        WebServer.class.getName(),
                        type)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            int port = server.inputReader(StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(WebServer.PORT))
                    .map(line -> Integer.valueOf(line.substring(WebServer.PORT.length())))
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("the server did not start; its error is above"));
            compare("request | " + stack, () -> wrk(port, "/actor"), () -> wrk(port, "/plain"));
            try (Audience ofActors = new Audience(port, "/actor", CLIENTS);
                    Audience byHand = new Audience(port, "/plain", CLIENTS)) {
                TimeUnit.SECONDS.sleep(1); // the server sets a client up after it has answered the handshake
                compare("broadcast | " + stack, () -> ofActors.broadcast(MESSAGES), () -> byHand.broadcast(MESSAGES));
                server.destroyForcibly().waitFor(); // before it would report ten thousand broken connections
            }
        } finally {
            server.destroyForcibly().waitFor();
        }
    }

    private static void compare(String label, Callable<Double> actors, Callable<Double> byHand) throws Exception {
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        for (int round = 0; round < WARM_UPS + RUNS; round++) {
            ours.add(actors.call() / 1_000);
            theirs.add(byHand.call() / 1_000);
        }
        ours.subList(0, WARM_UPS).clear();
        theirs.subList(0, WARM_UPS).clear();
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %s | %.0f%% |%n",
                label,
                cell(ours),
                cell(theirs),
                100 * Row.median(ours) / Row.median(theirs));
    }

    private static String cell(List<Double> runs) {
        return String.format(
                Locale.ROOT, "%.1f (%.1f-%.1f)", Row.median(runs), Collections.min(runs), Collections.max(runs));
    }

    private static double wrk(int port, String side) throws IOException, InterruptedException {
        Process wrk = new ProcessBuilder("wrk", "-t1", "-c64", "-d2s", "http://127.0.0.1:" + port + side + "/count")
                .redirectErrorStream(true)
                .start();
        String output = new String(wrk.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Matcher rate = RATE.matcher(output);
        if (wrk.waitFor() != 0 || !rate.find() || output.contains("Non-2xx")) {
            throw new IllegalStateException("wrk saw failures:\n" + output);
        }
        return Double.parseDouble(rate.group(1));
    }
}
