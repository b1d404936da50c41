package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.http.client.ReactorResourceFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The actuator routes and the meters, over HTTP on both web stacks. */
@ParameterizedClass
@EnumSource(names = {"SERVLET", "REACTIVE"})
class EndpointTest {

    private static final HttpClient CLIENT = HttpClient.newHttpClient();
    private static ConfigurableApplicationContext context;
    private static ActorNode node;

    @Parameter
    WebApplicationType stack;

    @ActorComponent(name = "vault", instances = Instances.ON_DEMAND)
    static class Vault extends Apps.Journaling {
        @OnInspect
        Map<String, String> show() {
            return Map.of("combination", "hush-1");
        }
    }

    @EnableAutoConfiguration
    @Import({Apps.Journal.class, Apps.OrderBook.class, Vault.class})
    static class App {
        /** Closing one of two servers must not end the event loops of the other. */
        @Bean
        ReactorResourceFactory resources() {
            ReactorResourceFactory resources = new ReactorResourceFactory();
            resources.setUseGlobalResources(false);
            resources.setShutdownQuietPeriod(Duration.ZERO);
            return resources;
        }

        /** Boot would prefer Tomcat, which is on the classpath too. */
        @Bean
        @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
        NettyReactiveWebServerFactory netty(ReactorResourceFactory resources) {
            NettyReactiveWebServerFactory netty = new NettyReactiveWebServerFactory();
            netty.setResourceFactory(resources);
            return netty;
        }
    }

    private static ConfigurableApplicationContext start(WebApplicationType stack, String... more) {
        return new SpringApplicationBuilder(App.class)
                .web(stack)
                .properties(
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "actor.node.name=café",
                        "actor.node.env.password=hush-2")
                .properties("management.endpoints.web.exposure.include=actors,prometheus,health")
                .properties(more)
                .run();
    }

    @BeforeParameterizedClassInvocation
    static void open(WebApplicationType stack) {
        context = start(stack);
        node = context.getBean(ActorNode.class);
    }

    @AfterParameterizedClassInvocation
    static void close() {
        context.close();
    }

    private static HttpResponse<String> get(ApplicationContext from, String path) throws Exception {
        URI uri = URI.create(
                "http://127.0.0.1:" + from.getEnvironment().getProperty("local.server.port") + "/actuator" + path);
        return CLIENT.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
    }

    private static JsonNode json(String path) throws Exception {
        HttpResponse<String> response = get(context, path);
        assertThat(response.statusCode()).as(path).isEqualTo(200);
        return JsonMapper.shared().readTree(response.body());
    }

    private static List<String> names(String query) throws Exception {
        return json("/actors/processes?" + query)
                .get("processes")
                .valueStream()
                .map(line -> line.get("name").asString())
                .toList();
    }

    @Test
    void theRootHasNameUptimeVersionsAndCounts() throws Exception {
        JsonNode root = json("/actors");
        assertThat(root.get("node").asString()).isEqualTo("café@localhost");
        assertThat(root.get("uptimeMillis").asLong()).isPositive();
        assertThat(root.at("/versions/actorBoot").asString()).matches("\\d+\\.\\d+\\.\\d+.*");
        assertThat(root.at("/counts/processes").asLong()).isEqualTo(node.stats().processes());
    }

    @Test
    void aListingIsFilteredSortedAndPaged() throws Exception {
        List<ActorRef> refs = IntStream.range(0, 120)
                .mapToObj(n -> node.spawn("vault", SpawnOptions.named("Listed-" + n)))
                .toList();
        CountDownLatch release = new CountDownLatch(1);
        try {
            refs.get(7).send((Apps.Do<Boolean>) ctx -> release.await(1, TimeUnit.MINUTES));
            refs.get(7).send("waits");
            IntStream.range(0, 5).forEach(n -> refs.get(9).call(Apps.SELF));

            assertThat(json("/actors/processes?name=listed").get("total").asLong())
                    .isEqualTo(120);
            assertThat(names("name=listed")).hasSize(100).startsWith("Listed-0", "Listed-1");
            assertThat(names("name=listed&offset=118&limit=5")).containsExactly("Listed-118", "Listed-119");
            assertThat(names("name=listed&sort=messages&limit=1")).containsExactly("Listed-9");
            for (String query : List.of("sort=mailbox&limit=1", "sort=running&limit=1", "state=running")) {
                Apps.eventually(() -> assertThat(names("name=listed&" + query)).containsExactly("Listed-7"));
            }
            Apps.eventually(() -> {
                JsonNode stuck = json("/actors/processes/Listed-7");
                assertThat(stuck.at("/queues/main").asInt()).isEqualTo(1);
                assertThat(stuck.get("stack").toString()).contains("CountDownLatch.await");
            });
        } finally {
            release.countDown();
        }
    }

    @Test
    void aProcessIsFoundByPidAliasOrNameAndItsValuesAreHidden() throws Exception {
        ActorRef vault = node.spawn("vault", SpawnOptions.named("the vault").withArgs("hush-3"));
        ActorRef alias = vault.call((Apps.Do<ActorRef>) ctx -> {
            ctx.monitor(node.ref("order-book"));
            return ctx.addresses().createAlias();
        });
        for (Object id : List.of(vault, alias, "the%20vault")) {
            JsonNode process = json("/actors/processes/" + id);
            assertThat(process.get("pid").asString()).isEqualTo(vault.toString());
            assertThat(process.get("actorClass").asString()).isEqualTo(Vault.class.getName());
            assertThat(process.at("/monitors/0").asString()).isEqualTo("order-book");
            assertThat(process.at("/aliases/0").asString()).isEqualTo(alias.toString());
            assertThat(process.at("/env/password").asString()).isEqualTo("******");
            assertThat(process.toString()).doesNotContain("hush");
        }
    }

    @Test
    void valuesAreShownWhenTheSettingSaysSo() throws Exception {
        try (ConfigurableApplicationContext open = start(stack, "management.endpoint.actors.show-values=always")) {
            open.getBean(ActorNode.class).spawn("vault", SpawnOptions.named("v").withArgs("hush-3"));
            Apps.eventually(
                    () -> assertThat(get(open, "/actors/processes/v").body()).contains("hush-1", "hush-2", "hush-3"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "?sort=age,400",
        "?limit=0,400",
        "?limit=1001,400",
        "?limit=99999999999,400",
        "?offset=-1,400",
        "?state=asleep,400",
        "/nobody,404",
        "/1.x.other@localhost,404",
        "-typo,404"
    })
    void aBadRequestIsRefused(String rest, int status) throws Exception {
        assertThat(get(context, "/actors/processes" + rest).statusCode()).isEqualTo(status);
    }

    @Test
    void anOverlongIdIsNotFound() throws Exception {
        assertThat(get(context, "/actors/processes/" + "x".repeat(1_000)).statusCode())
                .isEqualTo(404);
    }

    @Test
    void metersAndTheLastFailureFollowACrash() throws Exception {
        ActorRef book = node.ref("order-book");
        assertThat(get(context, "/prometheus").body()).contains("actor_restarts_total{component=\"order-book\"} 0.0");
        catchThrowable(() -> book.call(Apps.CRASH));
        book.call(Apps.SELF);
        Apps.eventually(() -> assertThat(get(context, "/prometheus").body())
                .contains(
                        "actor_messages_total{component=\"order-book\"} 2.0",
                        "actor_restarts_total{component=\"order-book\"} 1.0",
                        "actor_dead_letters_total{reason=\"crashed\"} 1.0",
                        "actor_processes{state=\"idle\"} " + node.stats().processes() + ".0"));
        JsonNode process = json("/actors/processes/order-book");
        assertThat(process.get("restarts").asInt()).isEqualTo(1);
        assertThat(process.at("/lastFailure/reason").asString()).contains("planned crash");
        assertThat(json("/health").get("status").asString()).isEqualTo("UP");
    }
}
