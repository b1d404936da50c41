package io.actorboot.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import io.actorboot.ActorNode;
import io.actorboot.durable.Outbox;
import io.actorboot.net.testing.Programs;
import io.actorboot.sample.AuctionApplication;
import io.actorboot.sample.Database;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.client.ReactorResourceFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The Observer in headless Chromium, on three nodes of the sample. The screenshots go to {@code target}. */
@Tag("long")
@Timeout(300)
class ClusterObserverTest {

    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final SequencedMap<String, ConfigurableApplicationContext> NODES = new LinkedHashMap<>();
    private static final Set<String> REFUSED_LETTERS = ConcurrentHashMap.newKeySet();
    private static final List<String> POSTED_LETTERS = new CopyOnWriteArrayList<>();
    private static Database database;
    private static Playwright playwright;
    private static Browser browser;

    private final List<String> errors = new CopyOnWriteArrayList<>();
    private Page page;

    @BeforeAll
    static void start() throws IOException {
        Path chromium = Programs.find("chromium");
        database = new Database();
        NODES.put("one", startNode("one"));
        NODES.put("two", startNode("two"));
        NODES.put("shy", startNode("shy", "--actor.network.flags.inspection=false"));
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser = playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium));
        PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
    }

    private static ConfigurableApplicationContext startNode(String name, String... more) {
        String[] usual = {
            "--spring.profiles.active=postgresql-cluster",
            "--spring.datasource.url=" + database.url(),
            "--server.port=0",
            "--actor.node.name=" + name,
            "--actor.network.cookie=" + (name.equals("wrong") ? "another cookie than that" : "a cookie for tests"),
            "--actor.network.acceptors[0].port=0",
            "--actor.jdbc.max-attempts=1",
            "--actor.components.auction.stop-timeout=1m",
            "--management.endpoint.actors.access=unrestricted",
            "--management.endpoint.actors.show-values=always"
        };
        return new SpringApplicationBuilder(AuctionApplication.class, Postman.class, OwnEventLoops.class)
                .run(Stream.concat(Stream.of(usual), Stream.of(more)).toArray(String[]::new));
    }

    @AfterAll
    static void stop() throws IOException {
        if (playwright != null) {
            playwright.close();
        }
        CLIENT.shutdownNow();
        NODES.values().forEach(ConfigurableApplicationContext::close);
        if (database != null) {
            database.close();
        }
    }

    @BeforeEach
    void newWindow() {
        await().atMost(Duration.ofMinutes(1)).until(() -> shardsOnEachNode().size() == 3 && moves().isEmpty());
        page = browser.newPage();
        page.onPageError(errors::add);
        page.onDialog(Dialog::accept);
    }

    @AfterEach
    void nothingWentWrong() {
        page.close();
        assertThat(errors).isEmpty();
    }

    private static String urlOf(ConfigurableApplicationContext node) {
        return "http://127.0.0.1:" + node.getEnvironment().getProperty("local.server.port");
    }

    private static String fetch(ConfigurableApplicationContext node, String path, String json) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(urlOf(node) + path));
        if (json != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(json));
        }
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
    }

    private static JsonNode ask(String path, String json) {
        return JsonMapper.shared().readTree(fetch(NODES.get("one"), path, json));
    }

    private static JsonNode shardsOnEachNode() {
        return ask("/actuator/actors/cluster", null).at("/keyedActors/0/shards");
    }

    private static JsonNode moves() {
        return ask("/actuator/actors/cluster", null).at("/keyedActors/0/moves");
    }

    private static ActorNode actorsOf(String node) {
        return NODES.get(node).getBean(ActorNode.class);
    }

    /** Opens auctions until one belongs to the node, and bids on it. */
    private static String auctionOn(String node) {
        while (true) {
            String lot = "{\"title\": \"Vase\", \"startingPrice\": 100, \"durationSeconds\": 3600}";
            String id = ask("/api/auctions", lot).get("id").asString();
            ask("/api/auctions/" + id + "/bids", "{\"bidder\": \"Ada\", \"amount\": 4550}");
            if (fetch(NODES.get(node), "/actuator/actors/processes?exact=" + id, null)
                    .contains("\"pid\"")) {
                return id;
            }
        }
    }

    private static Stream<String> watch(String node, String auction) {
        URI events = URI.create(urlOf(NODES.get(node)) + "/api/auctions/" + auction + "/events");
        return CLIENT.sendAsync(HttpRequest.newBuilder(events).build(), HttpResponse.BodyHandlers.ofLines())
                .join()
                .body();
    }

    private static void park(String letter) {
        REFUSED_LETTERS.add(letter);
        NODES.get("two").getBean(Outbox.class).send(actorsOf("two").ref("postman"), new Letter(letter));
    }

    private void visit(String view) {
        page.navigate(urlOf(NODES.get("one")) + "/actuator/observer#/" + view);
    }

    private LocatorAssertions see(String selector) {
        return PlaywrightAssertions.assertThat(page.locator(selector));
    }

    @Test
    void theClusterViewAndTheMetersHaveTheNodesTheirShardsTheSingletonAndTheLease() {
        visit("cluster");

        see("[aria-label=Nodes] tbody a").hasText(new String[] {"one@localhost", "shy@localhost", "two@localhost"});
        see("[aria-label=Moves]").containsText("Every shard is on its node");
        see("[aria-label='Singletons and leaders']")
                .containsText(Pattern.compile("postman singleton\\s*one@localhost"));
        see("[aria-label='This node']").containsText(Pattern.compile("the database.*valid for .* more, of 10 s"));
        assertThat(shardsOnEachNode().valueStream().mapToInt(JsonNode::asInt).sum())
                .isEqualTo(256);
        NODES.forEach((name, node) -> {
            int served = shardsOnEachNode().get(name + "@localhost").asInt();
            long leads = ask("/actuator/actors/cluster", null).get("leaders").findValuesAsString("node").stream()
                    .filter((name + "@localhost")::equals)
                    .count();
            see(".shares li[data-key='" + name + "@localhost'] .number").hasText(String.valueOf(served));
            assertThat(fetch(node, "/actuator/prometheus", null))
                    .contains(
                            "actor_cluster_nodes 3.0",
                            "actor_cluster_shards{component=\"auction\"} " + served + ".0",
                            "actor_cluster_shards_moving{component=\"auction\"} 0.0",
                            "actor_cluster_leading " + leads + ".0");
        });
    }

    @Test
    void aKeyOnAnotherNodeIsFoundWithItsStoredStateAndItsReminder() {
        String id = auctionOn("two");
        visit("cluster");
        page.fill("input[name=key]", id);
        page.click("button:text-is('Find')");

        see("#pid").containsText("two@localhost");
        see("h1").hasText("auction · " + id);
        see("[aria-label='Stored state']").containsText(Pattern.compile("auction.*4550"));
        see("[aria-label=Reminders] tbody tr").containsText(Pattern.compile("close.*in (59|1 h)"));

        visit("processes?name=auction · " + id);
        page.click("[aria-label='On other nodes'] a");
        see("#pid").containsText("two@localhost");

        // From the other node's pages, a key of the page's own node leads back there.
        page.navigate(page.url().replaceAll("#.*", "#/process?component=auction&key=" + auctionOn("one")));
        see("#pid").containsText("one@localhost");
        see("#viewed").hasCount(0);
    }

    @Test
    void aSingletonThatWasEndedByExitNeedsAttentionAndCanBeStarted() {
        visit("tree");
        page.click("a:text-is('postman (singleton)')");
        page.click("button:text-is('Exit')");
        see(".title").containsText("ended");
        visit("");
        see(".attention li:has(button)").containsText(Pattern.compile("down.*postman.*has ended at"));

        page.click("button:text-is('Start')");

        see(".attention li:has(button)").hasCount(0);
        visit("tree");
        see("a:text-is('postman (singleton)')").isVisible();
    }

    @Test
    void aProcessIsShownAndCanBeKilledWhileTheDatabaseHangs() throws SQLException {
        String id = auctionOn("one");
        try (Connection connection = DriverManager.getConnection(database.url());
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute("lock table actor_reminder");

            visit("process?component=auction&key=" + id);

            see("[aria-label='Stored state']").containsText("has not answered");
            see("button:text-is('Kill')").isEnabled();
            visit("");
            see(".attention").containsText(Pattern.compile("database\\s*does not answer"));
        }
        see("main").not().containsText("does not answer");
    }

    @Test
    void aKeyOnANodeThatRefusesInspectionIsNotShownAsEnded() {
        visit("process?component=auction&key=" + auctionOn("shy"));

        see(".title .badge").hasText("on another node");
        see("main").containsText(Pattern.compile("belongs to shy@localhost.*does not accept INSPECTION"));
        see("[aria-label='Stored state']").containsText("4550");
    }

    @Test
    void aParkedMessageNeedsAttentionAndIsRetriedOrDiscarded() {
        park("first");
        park("second");
        visit("");
        page.click(".attention a:text-is('2 messages')");

        see("[aria-label='Parked messages'] tbody tr").hasCount(2);
        see(".heading").containsText(Pattern.compile("[1-9][\\d,]* commits? on this node"));
        page.click("[aria-label='Parked messages'] tbody tr >> nth=1 >> a:has(code)");
        see("[aria-label='Parked message']").containsText(Pattern.compile("no stamp on first.*\"first\""));
        REFUSED_LETTERS.clear();
        page.click("[aria-label='Parked message'] >> text=Retry");
        see("[aria-label='Parked messages'] tbody tr").hasCount(1);
        page.click("button:text-is('Discard')");

        see("[aria-label='Parked messages']").containsText("No message is parked");
        await().until(() -> POSTED_LETTERS.contains("first"));
        assertThat(POSTED_LETTERS).doesNotContain("second");
    }

    @Test
    void aGroupShowsItsMembersByNode() {
        String id = auctionOn("shy");
        try (Stream<String> first = watch("one", id);
                Stream<String> second = watch("two", id);
                Stream<String> third = watch("two", id)) {
            String unwatched = auctionOn("one");
            visit("groups");
            see("tr[data-key='auction/" + id + "'] .tally")
                    .hasText(new String[] {"one@localhost 1", "two@localhost 2"});
            assertThat(fetch(NODES.get("two"), "/actuator/prometheus", null))
                    .containsPattern("actor_group_members [2-9]")
                    .containsPattern("actor_groups [1-9]");

            see("tr[data-key='auction/" + unwatched + "']").hasCount(0);
            page.click("a:text-is('auction/" + id + "')");
            page.click("[aria-label=Members] tbody a >> nth=2");

            see("#pid").containsText("two@localhost");
        }
    }

    @Test
    void aMoveIsShownWhileItIsUnderWay() throws SQLException {
        // The shards of these auctions cannot leave their node while the handlers wait for their rows.
        List<String> auctions =
                Stream.generate(() -> auctionOn("two")).limit(30).toList();
        visit("cluster");
        try (ConfigurableApplicationContext fourth = whileBidsWait(auctions, () -> {
            ConfigurableApplicationContext started = startNode("four");
            see("[aria-label=Moves] tbody")
                    .containsText(Pattern.compile("of auction\\s*two@localhost\\s*four@localhost"));
            page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "observer-moving.png")));
            return started;
        })) {
            see("[aria-label=Moves]").containsText("Every shard is on its node");
            see(".shares li").hasCount(4);
        }
    }

    @Test
    void aNodeWithAWrongCookieIsDownAndTakesNoShardsUntilItsCookieIsRight() {
        try (ConfigurableApplicationContext wrong = startNode("wrong")) {
            await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
                assertThat(fetch(wrong, "/actuator/health", null)).contains("DOWN");
                assertThat(shardsOnEachNode().propertyNames()).doesNotContain("wrong@localhost");
                assertThat(moves()).isEmpty();
            });
            NODES.values()
                    .forEach(node ->
                            assertThat(fetch(node, "/actuator/health", null)).contains("\"UP\""));
            NODES.keySet().forEach(ClusterObserverTest::auctionOn);

            wrong.getBean(ActorNode.class).network().setCookie("a cookie for tests");

            await().atMost(Duration.ofSeconds(30))
                    .until(() -> shardsOnEachNode().has("wrong@localhost"));
            assertThat(fetch(wrong, "/actuator/health", null)).contains("\"UP\"");
        }
    }

    private static <T> T whileBidsWait(List<String> auctions, Supplier<T> code) throws SQLException {
        try (Connection connection = DriverManager.getConnection(database.url());
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute("select id from auction for update");
            auctions.forEach(id -> Thread.startVirtualThread(
                    () -> ask("/api/auctions/" + id + "/bids", "{\"bidder\": \"Bob\", \"amount\": 5000}")));
            return code.get();
        }
    }

    @Test
    void everyViewFitsAPhoneUnderLoadInLightAndDark() {
        String id = auctionOn("one");
        park("third");
        AtomicBoolean isDone = new AtomicBoolean();
        Thread bidder = Thread.startVirtualThread(() -> {
            for (long amount = 5_000; !isDone.get(); amount++) {
                ask("/api/auctions/" + id + "/bids", "{\"bidder\": \"Bob\", \"amount\": " + amount + "}");
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                        ThreadLocalRandom.current().nextInt(50)));
            }
        });
        try (Stream<String> first = watch("one", id);
                Stream<String> second = watch("two", id)) {
            String key = "process?component=auction&key=" + id;
            List<String> views = List.of(
                    "",
                    "tree",
                    "processes",
                    key,
                    "process?name=auction",
                    "logs",
                    "topics",
                    "cron",
                    "dead-letters",
                    "durable",
                    "groups",
                    "groups?exact=auction/" + id,
                    "cluster",
                    "network");
            for (String view : views) {
                page.navigate("about:blank");
                visit(view);
                photographAndCheckWidth(views.indexOf(view) + "-" + view.replaceAll("\\?.*", ""));
            }
        } finally {
            isDone.set(true);
            await().until(() -> !bidder.isAlive());
            visit("durable");
            page.click("button:text-is('Discard')");
            see("[aria-label='Parked messages']").containsText("No message is parked");
        }
    }

    private void photographAndCheckWidth(String name) {
        see("body").hasAttribute("data-link", "live");
        see("#node").not().hasText(page.textContent("#node"));
        for (int width : List.of(1_280, 380)) {
            page.setViewportSize(width, 720);
            page.waitForFunction("document.documentElement.scrollWidth <= innerWidth");
            for (ColorScheme scheme : List.of(ColorScheme.LIGHT, ColorScheme.DARK)) {
                page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(scheme));
                Path file = Path.of("target", "observer", name + "-" + width + "-" + scheme + ".png");
                page.screenshot(new Page.ScreenshotOptions().setFullPage(true).setPath(file));
            }
        }
        page.setViewportSize(1_280, 720);
    }

    /** Closing one node must not end the event loops of the other nodes in this JVM. */
    static class OwnEventLoops {
        @Bean
        ReactorResourceFactory reactorResources() {
            ReactorResourceFactory own = new ReactorResourceFactory();
            own.setUseGlobalResources(false);
            own.setShutdownQuietPeriod(Duration.ZERO);
            return own;
        }
    }

    record Letter(String text) {}

    @ActorComponent(name = "postman", instances = Instances.ONE_PER_CLUSTER)
    static class Postman {
        @OnMessage
        void post(Letter letter) {
            if (REFUSED_LETTERS.contains(letter.text())) {
                throw new IllegalStateException("there is no stamp on " + letter.text());
            }
            POSTED_LETTERS.add(letter.text());
        }
    }
}
