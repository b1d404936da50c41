package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real Prometheus scrapes the sample as a cluster of one node, and runs the manual's dashboard and alert rules. */
@Tag("long")
class PrometheusTest {

    private static final Path RULES = Path.of("../docs/monitoring/alerts.yml").toAbsolutePath();
    private static final Path DASHBOARD = Path.of("../docs/monitoring/dashboard.json");
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private static Database database;

    private static ConfigurableApplicationContext sample;
    private static int port;

    private int prometheusPort;

    @BeforeAll
    static void start() throws IOException {
        database = new Database();
        sample = SpringApplication.run(
                AuctionApplication.class,
                "--spring.profiles.active=postgresql-cluster",
                "--spring.datasource.url=" + database.url(),
                "--server.port=0",
                "--actor.network.cookie=a cookie for tests",
                "--actor.network.acceptors[0].port=0");
        port = sample.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    @AfterAll
    static void stop() throws IOException {
        if (sample != null) {
            sample.close();
            database.close();
        }
    }

    private static String get(int from, String path) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + from + path))
                .build();
        return CLIENT.send(request, HttpResponse.BodyHandlers.ofString()).body();
    }

    private JsonNode api(String path) throws Exception {
        JsonNode answer = JsonMapper.shared().readTree(get(prometheusPort, "/api/v1/" + path));
        assertThat(answer.get("status").asString()).as(answer.toString()).isEqualTo("success");
        return answer.get("data");
    }

    private JsonNode query(String expression) throws Exception {
        return api("query?query=" + URLEncoder.encode(expression, StandardCharsets.UTF_8))
                .get("result");
    }

    private static void promtool(String input, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(Programs.find("promtool").toString()));
        command.addAll(List.of(arguments));
        Process tool = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (OutputStream in = tool.getOutputStream()) {
            in.write(input.getBytes(StandardCharsets.UTF_8));
        }
        String output = new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(tool.waitFor()).as(output).isZero();
    }

    @Test
    void promtoolAcceptsTheScrapeAndEachAlertFiresForItsTrouble() throws Exception {
        String ours = get(port, "/actuator/prometheus")
                .lines()
                .filter(line -> line.matches("(# \\w+ )?actor_.*"))
                .collect(Collectors.joining("\n", "", "\n"));

        assertThat(ours).contains("actor_messages_total");
        promtool(ours, "check", "metrics");
        promtool("", "check", "rules", RULES.toString());
        promtool("", "test", "rules", "src/test/resources/alerts-test.yml");
    }

    private Process startPrometheus(Path folder) throws IOException {
        prometheusPort = Ports.free();
        Path config = Files.writeString(folder.resolve("prometheus.yml"), """
                global: { scrape_interval: 1s, evaluation_interval: 1s }
                rule_files: ['%s']
                scrape_configs:
                  - job_name: sample
                    metrics_path: /actuator/prometheus
                    static_configs: [{ targets: ['127.0.0.1:%d'] }]
                """.formatted(RULES, port));
        return new ProcessBuilder(
                        Programs.find("prometheus").toString(),
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("data"),
                        "--web.listen-address=127.0.0.1:" + prometheusPort)
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target", "prometheus.log").toFile())
                .start();
    }

    @Test
    void everyPanelHasDataAndEveryRuleRunsOnSeriesThatExist(@TempDir Path folder) throws Exception {
        List<String> panels = JsonMapper.shared().readTree(DASHBOARD).findValuesAsString("expr");
        List<String> selectors = Pattern.compile("actor_\\w+(\\{[^}]*})?")
                .matcher(Files.readString(RULES))
                .results()
                .map(MatchResult::group)
                .toList();
        long id = sample.getBean(AuctionStore.class)
                .create(new NewAuction("Barometer", 1L, 3_600L))
                .id();
        Bidding auction = sample.getBean(ActorNode.class)
                .ref("auction")
                .forKey(String.valueOf(id))
                .as(Bidding.class);
        AtomicLong price = new AtomicLong(1);
        Process prometheus = startPrometheus(folder);
        try {
            await().atMost(Duration.ofMinutes(1)).ignoreExceptions().untilAsserted(() -> {
                auction.bid(null, new Bid("Ada", price.incrementAndGet()));
                for (String panel : panels) {
                    assertThat(query(panel.replace("$instance", ".*").replace("$__rate_interval", "1m")))
                            .as(panel)
                            .isNotEmpty();
                }
                assertThat(api("rules").findValuesAsString("health")).hasSize(8).containsOnly("ok");
                for (String selector : selectors) {
                    assertThat(query(selector)).as(selector).isNotEmpty();
                }
            });

            assertThat(panels).hasSize(29);
        } finally {
            prometheus.destroyForcibly().waitFor();
        }
    }
}
