package io.actorboot.benchmarks;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;

/** Components beside plain actors on a bare node, and the actuator's answers with a million processes. */
final class SpringBenchmarks {

    private static final Comparison METHOD = new Comparison(5, 15);
    private static final int PROCESSES = 1_000_000;
    private static final int REQUESTS = 5;

    private SpringBenchmarks() {}

    static void handlers() throws Exception {
        System.out.println("| scenario | through | Spring | the core | share |\n|---|---|---|---|---|");
        compare("flood | `@OnMessage`", Scenario.FLOOD, false);
        compare("flood | a contract", Scenario.FLOOD, true);
        compare("call | `@OnCall`", Scenario.CALL, false);
        compare("call | a contract", Scenario.CALL, true);
    }

    private static void compare(String label, Scenario scenario, boolean byContract) throws Exception {
        try (ForkedProgram spring = new ForkedProgram(SpringWorker.command(scenario, scenario.size, byContract));
                ForkedProgram core = new ForkedProgram(Contender.ACTOR_BOOT.command(scenario, scenario.size))) {
            METHOD.print(label, spring::runOnce, core::runOnce);
        }
    }

    static void actuator() throws Exception {
        System.out.println("| request | ms |\n|---|---|");
        try (ForkedProgram server = ForkedProgram.jvm(
                        "2g", ForkedProgram.LOGBACK, WebServer.class, "reactive", "false", String.valueOf(PROCESSES));
                HttpClient client = HttpClient.newHttpClient()) {
            int port = (int) server.runOnce();
            for (String path : List.of(
                    "actors/processes",
                    "actors/processes?sort=mailbox",
                    "actors/processes?name=999",
                    "actors/tree",
                    "actors",
                    "prometheus")) {
                HttpRequest request = HttpRequest.newBuilder(
                                URI.create("http://127.0.0.1:" + port + "/actuator/" + path))
                        .build();
                List<Double> millis = new ArrayList<>();
                for (int i = 0; i < REQUESTS; i++) {
                    long began = System.nanoTime();
                    if (client.send(request, HttpResponse.BodyHandlers.discarding())
                                    .statusCode()
                            != 200) {
                        throw new IllegalStateException(path + " has failed");
                    }
                    millis.add((System.nanoTime() - began) / 1e6);
                }
                System.out.println("| `/" + path + "` | " + Comparison.cell(millis) + " |");
            }
        }
    }
}
