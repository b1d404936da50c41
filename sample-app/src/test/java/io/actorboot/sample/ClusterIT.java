package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The three nodes that the script starts, under bids from a load balancer and with a watcher on each. */
@Timeout(300)
@Tag("long")
class ClusterIT {

    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern OPEN = Pattern.compile("Node (\\d) is open at (\\S+) as process (\\d+)");
    private static final Map<Integer, Node> NODES = new ConcurrentHashMap<>();
    private static final List<String> OUTPUT = new CopyOnWriteArrayList<>();
    private static Process script;

    private final List<Long> auctions = new ArrayList<>();
    private final Map<Long, List<JsonNode>> acknowledged = new ConcurrentHashMap<>();
    private final List<String> failures = new CopyOnWriteArrayList<>();
    private final List<Node> rotation = new CopyOnWriteArrayList<>();
    private final ReadWriteLock inFlight = new ReentrantReadWriteLock(true);
    private final ExecutorService bidders = Executors.newVirtualThreadPerTaskExecutor();
    private volatile boolean done;

    @BeforeAll
    static void start() throws IOException {

        Programs.require(Files.isDirectory(Path.of("/usr/lib/postgresql")), "Debian's PostgreSQL is not installed");
        ProcessBuilder builder = new ProcessBuilder("bash", "cluster.sh", "--actor.network.acceptors[0].port=0");
        builder.environment()
                .putAll(Map.of(
                        "PORT", String.valueOf(Ports.free()),
                        "JAVA_HOME", System.getProperty("java.home"),
                        "JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
        script = builder.redirectErrorStream(true).start();
        Thread.ofPlatform().daemon().start(() -> script.inputReader().lines().forEach(ClusterIT::read));
        eventually(() -> assertThat(NODES).as("%s", OUTPUT).hasSize(3));
    }

    private static void read(String line) {
        OUTPUT.add(line);
        Matcher open = OPEN.matcher(line);
        if (open.matches()) {
            int number = Integer.parseInt(open.group(1));
            NODES.put(
                    number,
                    new Node(
                            number,
                            open.group(2),
                            ProcessHandle.of(Long.parseLong(open.group(3))).orElseThrow()));
        }
    }

    @AfterAll
    static void stop() throws InterruptedException {
        if (script != null) {
            script.toHandle().destroy();
            assertThat(script.waitFor()).isZero();
            assertThat(NODES.values()).noneMatch(node -> node.process().isAlive());
        }
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofMinutes(2)).untilAsserted(assertion);
    }

    private static HttpResponse<String> send(Node node, String path, String body) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(node.url() + "/api/auctions" + path));
        if (body != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(body));
        }
        return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private static JsonNode json(String text) {
        return JsonMapper.shared().readTree(text);
    }

    private static HttpResponse<String> bid(Node node, long id, long amount) throws Exception {
        return send(node, "/" + id + "/bids", "{\"bidder\": \"Ada\", \"amount\": " + amount + "}");
    }

    @BeforeEach
    void openAuctions() throws Exception {
        rotation.addAll(NODES.values());
        for (int i = 0; i < 18; i++) {
            String lot = "{\"title\": \"Vase\", \"startingPrice\": 0, \"durationSeconds\": 3600}";
            auctions.add(json(send(NODES.get(1), "", lot).body()).get("id").asLong());
            acknowledged.put(auctions.getLast(), new CopyOnWriteArrayList<>());
        }
    }

    @AfterEach
    void stopBidding() {
        done = true;
        bidders.close();
    }

    private void startBidding() {
        auctions.forEach(id -> bidders.submit(() -> {
            for (long amount = 1; !done; amount++) {
                bidAnywhere(id, amount);
                Thread.sleep(150);
            }
            return null;
        }));
        awaitBids();
    }

    private void bidAnywhere(long id, long amount) {
        inFlight.readLock().lock();
        try {
            List<Node> open = List.copyOf(rotation);
            HttpResponse<String> answer = bid(open.get((int) (amount % open.size())), id, amount);
            if (answer.statusCode() == 200) {
                acknowledged.get(id).add(json(answer.body()));
            } else {
                failures.add(answer.body());
            }
        } catch (Exception e) {
            failures.add(e.toString());
        } finally {
            inFlight.readLock().unlock();
        }
    }

    private void awaitBids() {
        Map<Long, Integer> before = auctions.stream()
                .collect(Collectors.toMap(id -> id, id -> acknowledged.get(id).size()));
        eventually(
                () -> assertThat(auctions).allMatch(id -> acknowledged.get(id).size() > before.get(id) + 2));
    }

    private static int auctionsOn(Node node) throws Exception {
        URI processes = URI.create(node.url() + "/actuator/actors/processes?name=auction");
        String body = CLIENT.send(HttpRequest.newBuilder(processes).build(), HttpResponse.BodyHandlers.ofString())
                .body();
        return (int)
                json(body).findValues("key").stream().filter(JsonNode::isString).count();
    }

    private void awaitSuccessor(Node old) {
        eventually(() -> assertThat(NODES.get(old.number())).as("%s", OUTPUT).isNotEqualTo(old));
        rotation.add(NODES.get(old.number()));
        awaitBids();
    }

    /** A bid that was lost would give its number to a later one. */
    private void assertNoBidIsLost() throws Exception {
        stopBidding();
        for (long id : auctions) {
            List<JsonNode> answers = acknowledged.get(id);
            assertThat(answers)
                    .map(answer -> answer.get("bids").asInt())
                    .isSorted()
                    .doesNotHaveDuplicates();
            assertThat(json(send(NODES.get(1), "/" + id, null).body())).isEqualTo(answers.getLast());
        }
    }

    @Test
    void aBidToAnyNodeIsSeenOnEveryNodeWhereverItsAuctionRuns() throws Exception {
        for (long id : auctions.subList(0, 9)) {
            List<Stream<String>> streams = new ArrayList<>();
            for (Node node : NODES.values()) {
                URI events = URI.create(node.url() + "/api/auctions/" + id + "/events");
                streams.add(CLIENT.send(HttpRequest.newBuilder(events).build(), HttpResponse.BodyHandlers.ofLines())
                        .body());
            }
            for (Node node : NODES.values()) {
                assertThat(bid(node, id, node.number()).statusCode()).isEqualTo(200);
                assertThat(bid(node, id, node.number()).statusCode()).isEqualTo(409);
            }

            for (Stream<String> stream : streams) {
                try (stream) {
                    assertThat(stream.filter(line -> line.startsWith("data:")).limit(3))
                            .map(line -> json(line.substring(5)).get("price").asInt())
                            .containsExactly(1, 2, 3);
                }
            }
            assertThat(send(NODES.get(1), "/" + id + "/crash", "{}").statusCode())
                    .isEqualTo(202);
        }
    }

    @Test
    void everyNodeSaysThatAnAuctionDoesNotExistAndAnswersARepeatedBidAlike() throws Exception {
        for (Node node : NODES.values()) {
            assertThat(send(node, "/999999/events", null).statusCode()).isEqualTo(404);
            HttpRequest bid = HttpRequest.newBuilder(
                            URI.create(node.url() + "/api/auctions/" + auctions.getFirst() + "/bids"))
                    .headers("Content-Type", "application/json", "Idempotency-Key", "once")
                    .POST(HttpRequest.BodyPublishers.ofString("{\"bidder\": \"Ada\", \"amount\": 5}"))
                    .build();
            assertThat(CLIENT.send(bid, HttpResponse.BodyHandlers.ofString()).body())
                    .contains("\"price\":5", "\"bids\":1");
        }
    }

    @Test
    void killingANodeInMidAuctionLosesNoAcknowledgedBid() throws Exception {
        startBidding();
        Node victim = NODES.get(2);

        assertThat(auctionsOn(victim)).isPositive();

        victim.process().destroyForcibly();
        rotation.remove(victim);
        awaitBids();
        awaitSuccessor(victim);

        assertNoBidIsLost();
    }

    @Test
    void aRollingRestartFailsNoRequest() throws Exception {
        startBidding();

        for (Node old : List.copyOf(NODES.values())) {
            inFlight.writeLock().lock();
            rotation.remove(old);
            inFlight.writeLock().unlock();
            old.process().destroy();
            awaitSuccessor(old);
        }

        assertNoBidIsLost();
        assertThat(failures).isEmpty();
    }

    private record Node(int number, String url, ProcessHandle process) {}
}
