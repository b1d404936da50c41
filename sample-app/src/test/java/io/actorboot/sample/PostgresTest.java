package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.etcd.testing.EtcdServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** The sample on a real PostgreSQL. */
@Tag("long")
class PostgresTest {

    private final HttpClient client = HttpClient.newHttpClient();
    private Database database;
    private JdbcClient jdbc;
    private ConfigurableApplicationContext sample;

    @BeforeEach
    void startDatabase() throws IOException {
        database = new Database();
        jdbc = database.jdbc();
    }

    @AfterEach
    void stop() throws IOException {
        client.shutdownNow();
        if (sample != null) {
            sample.close();
        }
        if (database != null) {
            database.close();
        }
    }

    private void start(String... more) {
        String[] usual = {"--server.port=0", "--spring.datasource.url=" + database.url()};
        sample = SpringApplication.run(
                AuctionApplication.class,
                Stream.concat(Stream.of(usual), Stream.of(more)).toArray(String[]::new));
    }

    private HttpRequest.Builder request(String path) {
        String port = sample.getEnvironment().getProperty("local.server.port");
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/api/auctions" + path));
    }

    private CompletableFuture<HttpResponse<String>> post(String path, String body) {
        HttpRequest request = request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        return client.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    }

    private CompletableFuture<Integer> bid(long id, String bidder, long amount) {
        return post("/" + id + "/bids", "{\"bidder\": \"%s\", \"amount\": %d}".formatted(bidder, amount))
                .thenApply(HttpResponse::statusCode);
    }

    private List<String> watch(long id) throws Exception {
        List<String> events = new CopyOnWriteArrayList<>();
        Stream<String> lines = client.send(request("/" + id + "/events").build(), HttpResponse.BodyHandlers.ofLines())
                .body();
        CompletableFuture.runAsync(() -> lines.forEach(events::add), Thread::startVirtualThread);
        return events;
    }

    private List<String> invoices() {
        return jdbc.sql("select auction_id || ': ' || buyer || ' pays ' || amount from invoice order by auction_id")
                .query(String.class)
                .list();
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofMinutes(1)).untilAsserted(assertion);
    }

    @Test
    void aBidWhoseActorIsKilledDuringItsCommitWinsAndEveryWatcherSeesIt() throws Exception {
        start();
        long id = sample.getBean(AuctionStore.class)
                .create(new NewAuction("Vase", 1_000L, 3_600L))
                .id();
        List<String> events = watch(id);
        jdbc.sql("""
                create function slow() returns trigger language plpgsql
                  as 'begin perform pg_advisory_xact_lock(4711); perform pg_sleep(1); return null; end';
                create constraint trigger slow_commit after insert on bid deferrable initially deferred
                  for each row execute function slow()
                """).update();

        CompletableFuture<Integer> high;
        try (Connection gate = DriverManager.getConnection(database.url());
                Statement statement = gate.createStatement()) {
            statement.execute("select pg_advisory_lock(4711)");
            high = bid(id, "Ada", 5_000);
            await().until(() -> !jdbc.sql("select pid from pg_locks where objid = 4711 and not granted")
                    .query()
                    .listOfRows()
                    .isEmpty());
            post("/" + id + "/crash", "").join();
        }

        assertThat(high.join()).isEqualTo(503);
        eventually(() -> assertThat(events).anyMatch(event -> event.contains("\"price\":5000,\"leader\":\"Ada\"")));
        assertThat(bid(id, "Bob", 2_000).join()).isEqualTo(409);
        sample.getBean(ActorNode.class)
                .ref("auction")
                .forKey(String.valueOf(id))
                .send(new AuctionActor.Close());
        eventually(() -> assertThat(invoices()).containsExactly(id + ": Ada pays 5000"));
    }

    /**
     * In the dump, auction 4 is settled, and 5 and 6 are open. The test lets 5 close while no node runs, and 6 soon
     * after the start. It uses the profile {@code cluster}, as that release did.
     */
    @Test
    void aDatabaseOfTheFirstReleaseOpensWholeAndItsAuctionsCloseOnTime(@TempDir Path folder) throws Exception {
        new JdbcTemplate(new DriverManagerDataSource(database.url()))
                .execute(new ClassPathResource("first-release.sql").getContentAsString(StandardCharsets.UTF_8));
        jdbc.sql("""
                update auction set closes_at = date_trunc('second', now()) + case id
                  when 5 then interval '-1 hour' when 6 then interval '20 seconds' else interval '1 day' end
                where id <> 4
                """).update();
        List<Map<String, Object>> bidsBefore =
                jdbc.sql("select * from bid order by 1, 2").query().listOfRows();

        try (EtcdServer etcd = EtcdServer.start(folder)) {
            start(
                    "--spring.profiles.active=cluster",
                    "--actor.cluster.etcd.endpoints=" + etcd.url(),
                    "--actor.node.name=house@localhost",
                    "--actor.network.cookie=for a test",
                    "--actor.network.acceptors[0].port=0");
            AuctionStore store = sample.getBean(AuctionStore.class);
            assertThat(store.latest()).map(Auction::price).containsExactly(12_000L, 4_500L, 30_000L, 150L, 300L, 700L);

            eventually(() -> assertThat(invoices()).hasSize(3));
            assertThat(Instant.now()).isAfter(store.get(6).closesAt());
            assertThat(invoices()).containsExactly("4: Ada pays 150", "5: Bob pays 300", "6: Zoë pays 700");
            assertThat(jdbc.sql("select * from bid order by 1, 2").query().listOfRows())
                    .isEqualTo(bidsBefore);
            eventually(() -> assertThat(jdbc.sql("""
                    select auction.id from auction join actor_reminder on actor_key = auction.id::text
                    where due_at = extract(epoch from closes_at) * 1000 order by 1
                    """).query(Long.class).list()).containsExactly(1L, 2L, 3L));
            assertThat(bid(1, "Ada", 12_001).join()).isEqualTo(200);
            assertThat(bid(6, "Ada", 900).join()).isEqualTo(409);
            sample.close();
        }
    }
}
