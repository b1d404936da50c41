package io.actorboot.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.sample.Database;
import io.actorboot.soak.Crowd.Told;
import io.actorboot.soak.House.Footprint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The sample under load and faults. Only the profile {@code soak} runs it, for {@code -Dminutes}. */
class Soak {

    private static final int SAMPLES = 40;
    private static final List<String> VICTIMS =
            List.of("auction", "invoices", "caretaker", "single", "pooled", "keyed");
    private static final List<String> SIGNS_OF_LIFE = List.of("sse event", "websocket update", "bid 200");

    private final Duration length = Duration.ofMinutes(Integer.getInteger("minutes", 20));
    private final long seed = Long.getLong("seed", System.nanoTime());
    private final Random random = new Random(seed);
    private final List<Footprint> footprints = new ArrayList<>();
    private final Map<String, Integer> faults = new TreeMap<>();

    @Test
    void nothingIsLostAndNothingGrows() throws Exception {
        assertThat(length).as("-Dminutes").isBetween(Duration.ofMinutes(4), Duration.ofHours(2));
        say("Soaking for %d minutes with -Dseed=%d. The sample logs to %s.", length.toMinutes(), seed, House.LOG);
        try (Database database = new Database();
                House house = new House(database)) {
            Crowd crowd = new Crowd(house);
            try (crowd) {
                soak(database, house, crowd);
            }
            say("Faults: %s%nClients: %s", faults, crowd.counts);

            assertEveryMessageIsHandledOrCounted(house);
            assertInvoiced(database);
            assertIdle(house);
            assertStored(database, crowd);
            assertThat(faults).containsKeys(VICTIMS.toArray(String[]::new));
            assertThat(crowd.countOf("bid 500") + crowd.countOf("bid 503"))
                    .as("bids that met a fault")
                    .isPositive();
            assertFlat("heap in kB", Footprint::heapKb, 2_048);
            assertFlat("threads", Footprint::threads, 30);
            assertFlat("sockets", Footprint::sockets, 30);

            assertStored(database, killTheJvmUnderLoad(house));
            assertInvoiced(database);
        }
    }

    /** The database is away for the twentieth of the time that follows the middle. */
    private void soak(Database database, House house, Crowd crowd) throws Exception {
        Instant start = Instant.now();
        for (int sample = 1; sample <= SAMPLES; sample++) {
            boolean outage = sample == SAMPLES / 2 + 1 || sample == SAMPLES / 2 + 2;
            if (sample == SAMPLES / 2 + 1) {
                database.stop();
            } else if (sample == SAMPLES / 2 + 3) {
                database.start();
            }
            List<Long> before = SIGNS_OF_LIFE.stream().map(crowd::countOf).toList();
            Instant due = start.plus(length.multipliedBy(sample).dividedBy(SAMPLES));
            while (Instant.now().isBefore(due)) {
                faults.merge(outage ? killAny(house) : harm(database, house, crowd), 1, Integer::sum);
                Thread.sleep(random.nextInt(1_000));
            }
            for (int i = 0; sample > SAMPLES * 3 / 4 && i < before.size(); i++) {
                assertThat(crowd.countOf(SIGNS_OF_LIFE.get(i)))
                        .as(SIGNS_OF_LIFE.get(i))
                        .isGreaterThan(before.get(i));
            }
            footprints.add(house.footprint());
            say("%2d/%d %s, %d bids", sample, SAMPLES, footprints.getLast(), crowd.told.size());
        }
    }

    private String harm(Database database, House house, Crowd crowd) throws Exception {
        int draw = random.nextInt(100);
        if (draw < 2) {
            database.cutConnections();
            return "database connections cut";
        }
        if (draw < 30) {
            house.post("/api/auctions/" + crowd.anyAuction() + "/crash", "");
            return "crash button";
        }
        return killAny(house);
    }

    /** Picks one of a component's processes: a key, a worker, or the one that holds them. */
    private String killAny(House house) throws Exception {
        String victim = VICTIMS.get(random.nextInt(VICTIMS.size()));
        JsonNode found = house.get("/actuator/actors/processes?name=" + victim).get("processes");
        if (found.isEmpty()) {
            return "missed";
        }
        String pid = found.get(random.nextInt(found.size())).get("pid").asString();
        String action = random.nextBoolean() ? "kill" : "exit";
        String body = action.equals("kill") ? "{\"action\": \"kill\"}" : "{\"action\": \"exit\", \"reason\": \"soak\"}";
        return house.post("/actuator/actors/processes/" + pid, body).statusCode() == 200 ? victim : "missed";
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(assertion);
    }

    private static void assertEveryMessageIsHandledOrCounted(House house) throws Exception {
        house.post("/soak/stop", "");
        eventually(() -> assertThat(house.get("/soak").get("open").asLong())
                .as("messages that were neither handled nor dead letters")
                .isZero());
        JsonNode tally = house.get("/soak");
        say(
                "Numbered messages: %s%nDead letters: %s",
                tally, house.get("/actuator/actors/dead-letters").get("counts"));
        assertThat(tally.get("repeated").asLong())
                .as("messages run or counted twice")
                .isZero();
        assertThat(tally.get("leftWaiting").asLong())
                .as("callers who were told late")
                .isZero();
        assertThat(tally.get("handled").asLong())
                .isGreaterThan(tally.get("dead").asLong());
    }

    private static void assertIdle(House house) throws Exception {
        eventually(() -> {
            assertThat(house.isHealthy()).as("health").isTrue();
            assertThat(house.get("/actuator/actors/processes?limit=1000").findValuesAsString("key"))
                    .as("keys that are alive")
                    .isEmpty();
            JsonNode counts = house.get("/actuator/actors").get("counts");
            assertThat(counts.get("aliases").asLong()).as("connections").isZero();
        });
        say("At rest: %s, %s", house.footprint(), house.get("/actuator/actors").get("counts"));
    }

    /** Every auction is settled, with an invoice for its highest stored bid. */
    private static void assertInvoiced(Database database) {
        eventually(() -> assertThat(database.jdbc().sql("""
                                    select id from auction
                                    left join invoice on invoice.auction_id = id
                                    left join lateral (select bidder, amount from bid where bid.auction_id = id
                                                       order by amount desc limit 1) highest on true
                                    where title = 'Vase' and (not settled
                                      or (buyer, invoice.amount) is distinct from (highest.bidder, highest.amount))
                                    """).query(Long.class).list())
                .as("auctions without the invoice of their highest bid")
                .isEmpty());
    }

    private static void assertStored(Database database, Crowd crowd) {
        Set<Told> lost = new HashSet<>(crowd.told);
        lost.removeAll(database.jdbc()
                .sql("select auction_id, number, amount from bid")
                .query(Told.class)
                .set());
        say("%d bids were acknowledged or announced, and %d of them are not stored.", crowd.told.size(), lost.size());
        assertThat(lost).isEmpty();
        assertThat(crowd.wrongs).isEmpty();
    }

    /** Compares the medians of the second and the last quarter. The first is for warming up. */
    private void assertFlat(String what, ToLongFunction<Footprint> measure, long slack) {
        long early = median(footprints.subList(SAMPLES / 4, SAMPLES / 2), measure);
        long late = median(footprints.subList(SAMPLES * 3 / 4, SAMPLES), measure);
        say("%s: %d early, %d late", what, early, late);
        assertThat(late).as(what).isLessThanOrEqualTo(early + slack);
    }

    private static long median(List<Footprint> some, ToLongFunction<Footprint> measure) {
        return some.stream().mapToLong(measure).sorted().toArray()[some.size() / 2];
    }

    private static Crowd killTheJvmUnderLoad(House house) throws Exception {
        try (Crowd crowd = new Crowd(house)) {
            eventually(() -> assertThat(crowd.countOf("bid 200")).isGreaterThan(500));
            house.kill();
            long before = crowd.countOf("bid 200");
            house.start();
            eventually(() -> assertThat(crowd.countOf("bid 200")).isGreaterThan(before + 500));
            return crowd;
        }
    }

    private static void say(String format, Object... values) {
        System.out.println(format.formatted(values));
    }
}
