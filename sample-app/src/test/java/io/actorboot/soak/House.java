package io.actorboot.soak;

import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.sample.AuctionApplication;
import io.actorboot.sample.Database;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The sample in a JVM of its own, with {@link NumberedMail} added. */
final class House implements AutoCloseable {

    static final Path LOG = Path.of("target", "soak.log");

    /** Longer than the sample's call time-out and its wait for a database connection together. */
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final int port = Ports.free();
    private final Database database;
    private Process process;

    House(Database database) throws IOException {
        this.database = database;
        Files.deleteIfExists(LOG);
        start();
    }

    public static void main(String[] args) {
        SpringApplication.run(new Class<?>[] {AuctionApplication.class, NumberedMail.class}, args);
    }

    void start() throws IOException {
        process = new ProcessBuilder(
                        tool("java"),
                        "-Xmx256m",
                        "-XX:+UseG1GC",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        House.class.getName(),
                        "--server.port=" + port,
                        "--spring.datasource.url=" + database.url(),
                        "--management.endpoint.actors.access=unrestricted",
                        "--actor.components.auction.idle-timeout=5s",
                        "--actor.components.keyed.idle-timeout=5s")
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(LOG.toFile()))
                .start();
        await().atMost(PATIENCE)
                .failFast("the sample has ended; see " + LOG, () -> !process.isAlive())
                .ignoreExceptions()
                .until(this::isHealthy);
    }

    private static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    boolean isHealthy() throws IOException, InterruptedException {
        return get("/actuator/health").path("status").asString().equals("UP");
    }

    URI uri(String scheme, String path) {
        return URI.create(scheme + "://127.0.0.1:" + port + path);
    }

    HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(uri("http", path)).timeout(PATIENCE);
    }

    JsonNode get(String path) throws IOException, InterruptedException {
        return json(client.send(request(path).build(), HttpResponse.BodyHandlers.ofString())
                .body());
    }

    HttpResponse<String> post(String path, String body) throws IOException, InterruptedException {
        HttpRequest request = request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        return client.send(request, HttpResponse.BodyHandlers.ofString());
    }

    static JsonNode json(String text) {
        return JsonMapper.shared().readTree(text);
    }

    /** What the JVM holds now. Its heap is counted after a full collection. */
    Footprint footprint() throws IOException {
        String pid = String.valueOf(process.pid());
        List<String[]> histogram = Programs.run(List.of(tool("jcmd"), pid, "GC.class_histogram"))
                .lines()
                .map(line -> line.strip().split("\\s+"))
                .toList();
        // A thread dump would count the threads too, but the dump of running virtual threads can crash JDK 25.
        int threads = histogram.stream()
                .filter(row -> row.length > 3 && row[3].equals("java.lang.VirtualThread"))
                .mapToInt(row -> Integer.parseInt(row[1]))
                .sum();
        try (Stream<Path> platformThreads = Files.list(Path.of("/proc", pid, "task"))) {
            threads += (int) platformThreads.count();
        }
        return new Footprint(Long.parseLong(histogram.getLast()[2]) / 1_024, threads, sockets(pid));
    }

    private static long sockets(String pid) throws IOException {
        long sockets = 0;
        try (Stream<Path> files = Files.list(Path.of("/proc", pid, "fd"))) {
            for (Path file : files.toList()) {
                try {
                    sockets += Files.readSymbolicLink(file).toString().startsWith("socket:") ? 1 : 0;
                } catch (NoSuchFileException closedMeanwhile) {
                    continue;
                }
            }
        }
        return sockets;
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
        client.shutdownNow();
    }

    /** Its threads are both platform and virtual ones. */
    record Footprint(long heapKb, long threads, long sockets) {}
}
