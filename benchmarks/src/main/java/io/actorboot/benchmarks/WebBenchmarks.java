package io.actorboot.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the web scenarios on each stack, through actors and by hand in turns, and prints a Markdown table. */
final class WebBenchmarks {

    private static final Comparison METHOD = new Comparison(10, 15);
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
        try (ForkedProgram server = ForkedProgram.jvm(
                "2g", ForkedProgram.LOGBACK, WebServer.class, type, String.valueOf(virtualThreads), "0")) {
            int port = (int) server.runOnce();
            METHOD.print("request | " + stack, () -> wrk(port, "/actor") / 1_000, () -> wrk(port, "/plain") / 1_000);
            try (WebSocketClients ofActors = new WebSocketClients(port, "/actor", CLIENTS);
                    WebSocketClients byHand = new WebSocketClients(port, "/plain", CLIENTS)) {
                TimeUnit.SECONDS.sleep(1); // the server sets a client up after it has answered the handshake
                METHOD.print(
                        "broadcast | " + stack,
                        () -> ofActors.broadcast(MESSAGES) / 1_000,
                        () -> byHand.broadcast(MESSAGES) / 1_000);
            }
        }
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
