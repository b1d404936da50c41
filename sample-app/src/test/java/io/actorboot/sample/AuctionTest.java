package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.test.context.bean.override.convention.TestBean;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
class AuctionTest {

    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final AtomicReference<Duration> AHEAD = new AtomicReference<>(Duration.ZERO);

    @LocalServerPort
    int port;

    @Autowired
    ActorNode node;

    @Autowired
    JdbcClient jdbc;

    @Autowired
    AuctionStore store;

    @TestBean
    Clock clock;

    static Clock clock() {
        InstantSource shifted = () -> Instant.now().plus(AHEAD.get());
        return shifted.withZone(ZoneOffset.UTC);
    }

    @AfterEach
    void backToNow() {
        AHEAD.set(Duration.ZERO);
    }

    private CompletableFuture<HttpResponse<String>> send(String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
        if (body != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(body));
        }
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private JsonNode expect(int status, CompletableFuture<HttpResponse<String>> response) {
        assertThat(response.join().statusCode()).as(response.join().body()).isEqualTo(status);
        return JsonMapper.shared().readTree(response.join().body());
    }

    private long open(long seconds) {
        String body = "{\"title\": \"Vase\", \"startingPrice\": 100, \"durationSeconds\": " + seconds + "}";
        return expect(201, send("/api/auctions", body)).get("id").asLong();
    }

    private CompletableFuture<HttpResponse<String>> bid(long id, long amount) {
        return send("/api/auctions/" + id + "/bids", "{\"bidder\": \"b" + amount + "\", \"amount\": " + amount + "}");
    }

    private JsonNode auction(long id) {
        return expect(200, send("/api/auctions/" + id, null));
    }

    /** The end of the auction's present process, once that has started. */
    private CompletableFuture<ExitStatus> exitOf(long id) {
        Bidding auction = refOf(id).as(Bidding.class);
        assertThatThrownBy(() -> auction.bid(null, new Bid("too low", 1L))).isInstanceOf(BidRefused.class);
        return node.whenExited(refOf(id));
    }

    private ActorRef refOf(long id) {
        return node.ref("auction").forKey(String.valueOf(id));
    }

    private List<String> invoices(long id) {
        return jdbc.sql("select buyer || ' pays ' || amount from invoice where auction_id = ?")
                .param(id)
                .query(String.class)
                .list();
    }

    private void runToTheEnd(String job) {
        await().until(() -> node.cron().runNow(job));
        await().until(() -> node.cron().info(job).orElseThrow().running() == 0);
        assertThat(node.cron().info(job).orElseThrow().lastFailure()).isEmpty();
    }

    /** What the auction's watchers get from now on, beginning with its present state. */
    private List<Auction> watch(long id) {
        List<Auction> seen = new CopyOnWriteArrayList<>();
        ActorRef watcher = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object auction) {
                seen.add((Auction) auction);
            }
        });
        exitOf(id);
        node.cluster().group("auction/" + id).join(watcher).join();
        await().until(() -> seen.size() == 1);
        return seen;
    }

    /** Stores an auction that takes bids by the sample's clock, and whose reminder will be due as soon as it is set. */
    private long storeOverdue() {
        AHEAD.set(Duration.ofHours(-1));
        return store.create(new NewAuction("Vase", 100L, 600L)).id();
    }

    private List<Long> storedAmounts(long id) {
        return jdbc.sql("select amount from bid where auction_id = ? order by number")
                .param(id)
                .query(Long.class)
                .list();
    }

    @Test
    void itStartsWithAFewAuctionsAndShowsItsActors() {
        JsonNode first = expect(200, send("/api/auctions", null)).get(0);
        assertThat(first.propertyNames()).containsExactly("id", "title", "price", "leader", "bids", "open", "closesAt");
        await().untilAsserted(() -> assertThat(expect(200, send("/actuator/actors/reminders?name=auction", null))
                        .get("reminders")
                        .findValuesAsString("key"))
                .contains("1", "2", "3"));
        expect(409, bid(2, 1));
        assertThat(expect(200, send("/actuator/actors/processes?name=auction", null))
                        .findValuesAsString("key"))
                .contains("2");
        assertThat(send("/actuator/prometheus", null).join().body())
                .contains("actor_messages_total{component=\"auction\"}");
    }

    @Test
    void onlyABidAboveThePriceLeads() {
        long id = open(600);
        expect(409, bid(id, 100));
        assertThat(expect(200, bid(id, 101))).isEqualTo(auction(id));
        assertThat(expect(409, bid(id, 101)).get("detail").asString()).contains("101 cents");
        assertThat(auction(id).toString()).contains("\"price\":101,\"leader\":\"b101\",\"bids\":1,\"open\":true");
    }

    private CompletableFuture<HttpResponse<String>> bidOnce(long id, long amount, String key) {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + port + "/api/auctions/" + id + "/bids"))
                .headers("Content-Type", "application/json", "Idempotency-Key", key)
                .POST(HttpRequest.BodyPublishers.ofString("{\"bidder\": \"Ada\", \"amount\": " + amount + "}"))
                .build();
        return CLIENT.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void aRepeatedBidGetsItsFirstAnswerEvenAfterACrashAndAHigherBid() {
        long id = open(600);
        String key = "k".repeat(4_000);
        JsonNode first = expect(200, bidOnce(id, 200, key));
        expect(200, bid(id, 300));
        CompletableFuture<ExitStatus> exit = exitOf(id);
        expect(202, send("/api/auctions/" + id + "/crash", ""));
        exit.join();

        assertThat(expect(200, bidOnce(id, 200, key))).isEqualTo(first);
        assertThat(expect(422, bidOnce(id, 400, key)).get("detail").asString()).contains("another request");
        assertThat(storedAmounts(id)).containsExactly(200L, 300L);
    }

    /** Mostly rising, so that many are accepted. */
    private Map<Long, CompletableFuture<HttpResponse<String>>> bidAtOnce(long id) {
        Map<Long, CompletableFuture<HttpResponse<String>>> bids = new LinkedHashMap<>();
        LongStream.range(0, 2_000).map(n -> 1_000 + (n ^ 5)).forEach(amount -> bids.put(amount, bid(id, amount)));
        return bids;
    }

    private static List<Long> amountsWith(int status, Map<Long, CompletableFuture<HttpResponse<String>>> bids) {
        return bids.keySet().stream()
                .filter(amount -> bids.get(amount).join().statusCode() == status)
                .sorted()
                .toList();
    }

    @Test
    void twoThousandBidsAtOnceLeaveTheHighestLeadingAndEveryAcknowledgedOneStored() {
        long id = open(600);
        var bids = bidAtOnce(id);
        List<Long> acknowledged = amountsWith(200, bids);
        assertThat(acknowledged.size() + amountsWith(409, bids).size()).isEqualTo(2_000);
        assertThat(storedAmounts(id)).isEqualTo(acknowledged);
        assertThat(auction(id).toString())
                .contains("\"price\":2999,\"leader\":\"b2999\",\"bids\":" + acknowledged.size());
    }

    @Test
    void killingTheAuctionAmidTheBidsLosesNone() {
        long id = open(600);

        var bids = bidAtOnce(id);
        List<CompletableFuture<HttpResponse<String>>> answers = List.copyOf(bids.values());
        for (int kill = 1; kill <= 5; kill++) {
            answers.get(kill * 300).join();
            CompletableFuture<ExitStatus> exit = exitOf(id);
            node.kill(refOf(id));
            exit.join();
        }

        // Only a bid that was in its handler at a kill goes unconfirmed. Those that waited pass to the next process.
        List<Long> unconfirmed = amountsWith(503, bids);
        List<Long> acknowledged = amountsWith(200, bids);
        assertThat(unconfirmed).hasSizeLessThanOrEqualTo(5);
        assertThat(acknowledged.size()
                        + unconfirmed.size()
                        + amountsWith(409, bids).size())
                .isEqualTo(2_000);
        assertThat(storedAmounts(id)).containsAll(acknowledged).isSorted().doesNotHaveDuplicates();
        assertThat(auction(id).get("price").asLong())
                .isEqualTo(storedAmounts(id).getLast());
        assertThat(expect(200, bid(id, 3_000)).get("bids").asInt())
                .isEqualTo(storedAmounts(id).size());
    }

    @Test
    void theCrashRouteShowsARestartFromTheDatabase() {
        long id = open(600);
        expect(200, bid(id, 500));
        CompletableFuture<ExitStatus> exit = exitOf(id);

        expect(202, send("/api/auctions/" + id + "/crash", ""));

        expect(409, bid(id, 500));
        assertThat(exit.join().kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auction", "invoices", "caretaker"})
    void anAuctionIsSettledWhicheverProcessWasKilled(String name) {
        long id = storeOverdue();
        expect(200, bid(id, 101));
        CompletableFuture<ExitStatus> exit = node.whenExited(node.ref(name));

        node.kill(node.ref(name));
        exit.join();
        expect(200, bid(id, 102));
        refOf(id).as(Bidding.class).open();

        await().untilAsserted(() -> assertThat(invoices(id)).containsExactly("b102 pays 102"));
    }

    @Test
    void theWatchersGetEachAcceptedBidAndThenTheCloseByItsReminder() {
        long id = storeOverdue();
        List<Auction> seen = watch(id);
        expect(200, bid(id, 101));
        expect(409, bid(id, 101));
        expect(200, bid(id, 150));

        refOf(id).as(Bidding.class).open();

        await().untilAsserted(() -> assertThat(invoices(id)).containsExactly("b150 pays 150"));
        await().untilAsserted(() -> assertThat(seen)
                .extracting(Auction::price, Auction::open)
                .containsExactly(tuple(100L, true), tuple(101L, true), tuple(150L, true), tuple(150L, false)));
        assertThat(expect(409, bid(id, 151)).get("detail").asString()).contains("closed");
    }

    @Test
    void theNightlyJobArchivesWhatWasSettledAndClosedAMonthAgo() {
        long unsold = open(1);
        long recent = open(1);
        await().until(() -> jdbc.sql("select count(*) from auction where settled and id in (?, ?)")
                        .params(unsold, recent)
                        .query(Integer.class)
                        .single()
                == 2);
        jdbc.sql("update auction set closes_at = ? where id = ?")
                .params(OffsetDateTime.now().minusDays(31), unsold)
                .update();

        runToTheEnd("caretaker-archive");

        assertThat(expect(200, send("/api/auctions", null)).findValuesAsString("id"))
                .contains(String.valueOf(recent))
                .doesNotContain(String.valueOf(unsold));
        assertThat(auction(unsold).get("open").asBoolean()).isFalse();
        assertThat(invoices(unsold)).isEmpty();
    }

    @Test
    void theClosingTimeDecidesBeforeTheReminderFires() {
        long id = open(600);
        expect(200, bid(id, 101));
        AHEAD.set(Duration.ofSeconds(600));
        assertThat(expect(409, bid(id, 102)).get("detail").asString()).contains("closed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        /1/bids | {"bidder": "", "amount": 99999} | 400
        /1/bids | {"bidder": "a\\u0000b", "amount": 99999} | 400
        /1/bids | {"bidder": "ann"} | 400
        /1/bids | {"bidder": "ann", "amount": -1} | 400
        /1/bids | {"bidder": "ann", "amount": 99999.5} | 400
        /1/bids | {"bidder": "ann", "amount": 99999999999999999999} | 400
        /1/bids | {"bidder": {}, "amount": 99999} | 400
        /1/bids | {"bidder": | 400
        /1/bids | null | 400
        /1/bids | '' | 400
        /999999/bids | {"bidder": "ann", "amount": 1} | 404
        /first/bids | {"bidder": "ann", "amount": 1} | 404
        /99999999999999999999 | | 404
        /999999/events | | 404
        /01/events | | 404
        /999999/crash | '' | 404
        '' | {"title": " ", "startingPrice": 1, "durationSeconds": 1} | 400
        '' | {"title": "Vase", "startingPrice": -1, "durationSeconds": 1} | 400
        '' | {"title": "Vase", "startingPrice": 1, "durationSeconds": 9223372036854775807} | 400
        """)
    void aBadRequestGetsA4xxAndHarmsNoActor(String path, String body, int status) {
        long restarts = node.stats().restarts();
        expect(status, send("/api/auctions" + path, body));
        assertThat(node.stats().restarts()).isEqualTo(restarts);
        assertThat(auction(1).get("bids").asInt()).isZero();
    }

    @Test
    void textStaysTextAndHasALimit() {
        long id = open(600);
        String path = "/api/auctions/" + id + "/bids";
        expect(200, send(path, "{\"bidder\": \"Zoë'); drop table bid; --\", \"amount\": 101}"));
        assertThat(auction(id).get("leader").asString()).isEqualTo("Zoë'); drop table bid; --");
        expect(400, send(path, "{\"bidder\": \"" + "x".repeat(101) + "\", \"amount\": 102}"));
        expect(413, send(path, "{\"bidder\": \"" + "x".repeat(300_000) + "\", \"amount\": 102}"));
    }
}
