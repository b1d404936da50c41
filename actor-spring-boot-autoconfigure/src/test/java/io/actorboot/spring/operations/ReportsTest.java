package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;

/** What the endpoint, the health indicator and the meters say. */
class ReportsTest extends ShopTestBase {

    static class Doomed implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object text) {
            return Integer.parseInt((String) text);
        }
    }

    private static JsonNode only(JsonNode list, String pointer, String value) {
        List<JsonNode> found = list.valueStream()
                .filter(each -> each.at(pointer).asString("").equals(value))
                .toList();
        assertThat(found).as(list.toString()).hasSize(1);
        return found.getFirst();
    }

    private static String scrape() {
        return send(request(shop, "/prometheus")).body();
    }

    @Test
    void theTreeSummarisesALargeFamilyAndKeepsItsTroubledMember() {
        IntStream.range(0, 50).forEach(n -> node.ref("cart").forKey("k" + n).call((Shop.Do) ActorContext::self));
        try (Shop.Jam jam = new Shop.Jam(node.ref("cart").forKey("k49"), 3)) {
            JsonNode root = only(get("/tree").get("roots"), "/process/name", "actor-root");
            JsonNode carts = only(root.get("children"), "/process/name", "cart");

            assertThat(carts.get("children")).hasSize(10);
            assertThat(carts.get("more").asInt()).isEqualTo(40);
            assertThat(only(carts.get("children"), "/process/key", "k49")
                            .at("/process/mailbox")
                            .asInt())
                    .isGreaterThanOrEqualTo(3);
            assertThat(only(root.get("children"), "/process/name", "packer").get("children"))
                    .hasSize(2);
        }
    }

    @Test
    void aChainOfAnyLengthGivesATreeOfBoundedDepth() {
        ActorRef top = node.spawn("clerk", SpawnOptions.named("chain"));
        ActorRef last = top;
        for (int i = 0; i < 600; i++) {
            last = (ActorRef) last.call((Shop.Do) ctx -> ctx.spawn("clerk", SpawnOptions.defaults()));
        }

        JsonNode branch = only(get("/tree").get("roots"), "/process/name", "chain");
        node.signalTree(top, ProcessSignal.TERM);

        assertThat(branch.findValues("process")).hasSize(20);
        assertThat(branch.findValues("more"))
                .filteredOn(more -> more.asInt() == 1)
                .hasSize(1);
    }

    @Test
    void aStuckProcessShowsEverywhereAndHangsNoRequest() {
        try (Shop.Jam jam = new Shop.Jam(node.ref("till"), 1_500)) {
            Shop.eventually(() -> only(get("").at("/hotspots/stalled"), "/name", "till"));

            JsonNode health = json(request(shop, "/health")).at("/components/actors");
            assertThat(health.get("status").asString()).isEqualTo("UP");
            only(health.at("/details/stalledProcesses"), "/name", "till");
            assertThat(only(health.at("/details/deepMailboxes"), "/name", "till")
                            .get("mailbox")
                            .asInt())
                    .isEqualTo(1_500);
            assertThat(only(get("/components").get("components"), "/name", "till")
                            .get("mailbox")
                            .asInt())
                    .isEqualTo(1_500);
            assertThat(get("/processes/till").has("inspection")).isFalse();
            Shop.eventually(() -> assertThat(scrape())
                    .contains("actor_stalled 1.0", "actor_mailbox_size{component=\"till\"} 1500.0"));
        }
        Shop.eventually(() -> assertThat(scrape())
                .contains("actor_stalled 0.0", "actor_mailbox_size{component=\"till\"} 0.0")
                .containsPattern("actor_handling_seconds_count\\{component=\"till\"} [1-9]")
                .containsPattern("actor_mailbox_wait_seconds_count\\{component=\"till\"} [1-9]"));
    }

    @Test
    void theMemoryForClientsHasMeters() {
        assertThat(scrape())
                .contains("actor_io_memory_used_bytes 0.0", "actor_io_memory_limit_bytes ")
                .contains("actor_io_overhead_used_bytes 0.0", "actor_io_overhead_limit_bytes ")
                .contains("actor_io_refused_total 0.0", "actor_io_cut_off_total 0.0");
    }

    @Test
    void aCrashShowsWithItsStackAfterItsProcessHasGone() {
        ActorRef worker = node.spawn(Doomed::new, SpawnOptions.named("doomed"));
        catchThrowable(() -> worker.call("one", Integer.class));

        Shop.eventually(() -> assertThat(only(get("/components").get("components"), "/name", "Doomed")
                        .at("/lastFailure/failure/stack")
                        .toString())
                .contains("NumberFormatException", "parseInt"));
        assertThat(only(get("/dead-letters").get("latest"), "/reason", "CRASHED")
                        .get("target")
                        .asString())
                .isEqualTo(worker.toString());
        assertThat(get("/logs?level=error&name=doomed").at("/lines/0/text").asString())
                .contains("crashed on");
        assertThat(get("/logs?name=till&level=error").get("lines")).isEmpty();
        Shop.eventually(() -> assertThat(scrape())
                .contains(
                        "actor_exits_total{component=\"Doomed\",kind=\"failed\"} 1.0",
                        "actor_spawned_total{component=\"Doomed\"} 1.0",
                        "actor_calls_failed_total{reason=\"crashed\"} 1.0"));
    }

    @Test
    void theLogKeepsAThousandLinesOfBoundedLength() {
        ActorRef chatty = node.spawn("clerk", SpawnOptions.defaults());
        chatty.call((Shop.Do) ctx -> {
            ctx.log().routeTo("actuator");
            IntStream.range(0, 1_100).forEach(n -> ctx.log().warn("{} {}", n, "x".repeat(n == 1_099 ? 10_000 : 1)));
            return null;
        });

        JsonNode lines = get("/logs?limit=1000&pid=" + chatty).get("lines");

        assertThat(lines.size()).isBetween(900, 1_000);
        assertThat(lines.at("/0/text").asString()).startsWith("1099 x").hasSize(4_001);
    }

    @Test
    void aClientIsASubscriberAMetaProcessAndAConnection() throws Exception {
        assertThat(scrape())
                .contains(
                        "actor_connections{route=\"/sales\"} 0.0",
                        "actor_applications{state=\"running\"} 1.0",
                        "actor_topics 1.0");

        try (InputStream stream = CLIENT.send(
                        HttpRequest.newBuilder(URI.create(Shop.address(shop) + "/sales"))
                                .build(),
                        HttpResponse.BodyHandlers.ofInputStream())
                .body()) {
            JsonNode topic = only(get("/topics").get("topics"), "/owner/name", "till");
            assertThat(Stream.of("subscribers", "published", "buffered")
                            .map(field -> topic.get(field).asInt()))
                    .containsOnly(1);
            String alias =
                    get("/processes?name=connection").at("/processes/0/pid").asString();
            assertThat(get("/processes/" + alias).get("meta").asBoolean()).isTrue();
            assertThat(scrape()).contains("actor_connections{route=\"/sales\"} 1.0");
        }
        Shop.eventually(() -> assertThat(scrape()).contains("actor_connections{route=\"/sales\"} 0.0"));
    }

    @Test
    void whenAuthorizedValuesAreShownOnlyToTheRolesThatAreNamed() {
        try (ConfigurableApplicationContext guarded = Shop.start(
                stack,
                List.of(Guarded.class),
                "management.endpoint.actors.show-values=when-authorized",
                "management.endpoint.actors.roles=LEAD")) {
            Function<String, String> seenBy = user -> json(request(guarded, "/actors/processes/till")
                            .header("Authorization", Guarded.basic(user)))
                    .at("/env/password")
                    .asString();

            assertThat(seenBy.apply("ops")).isEqualTo("******");
            assertThat(seenBy.apply("lead")).isEqualTo("hush");
        }
    }
}
