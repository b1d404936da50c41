package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Mouse;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import io.actorboot.ActorNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.spring.KeyedActors;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The page in headless Chromium, and the two streams behind it. The screenshots go to {@code target}. */
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@Tag("long")
class PageTest {

    private static Playwright playwright;
    private static Browser browser;

    private final List<String> errors = new CopyOnWriteArrayList<>();

    @LocalServerPort
    int port;

    @Autowired
    AuctionStore store;

    @Autowired
    KeyedActors<Bidding> auctions;

    @BeforeAll
    static void launch() {
        Path chromium = Programs.find("chromium");
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser = playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium));
        PlaywrightAssertions.setDefaultAssertionTimeout(20_000);
    }

    @AfterAll
    static void close() {
        if (playwright != null) {
            playwright.close();
        }
    }

    private Page window(long id, String bidder, Browser.NewPageOptions options) {
        Page page = browser.newPage(options);
        page.onPageError(errors::add);
        page.navigate("http://127.0.0.1:" + port + "/#" + id);
        shows(page, "#state", "Live");
        page.fill("#bidder", bidder);
        return page;
    }

    private static void shows(Page page, String selector, String text) {
        PlaywrightAssertions.assertThat(page.locator(selector)).hasText(text);
    }

    private static void contains(Page page, String selector, String text) {
        PlaywrightAssertions.assertThat(page.locator(selector)).containsText(text);
    }

    private long create() {
        return store.create(new NewAuction("Vase", 1_000L, 3_600L)).id();
    }

    private Page window(long id) {
        return window(id, "Ada", new Browser.NewPageOptions());
    }

    private void rivalBids(long id, long cents) {
        auctions.get(String.valueOf(id)).bid(null, new Bid("Bob", cents));
    }

    private static void screenshot(Page page, String name) {
        page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "page-" + name + ".png")));
    }

    @AfterEach
    void closeWindows() {
        browser.contexts().forEach(BrowserContext::close);
        assertThat(errors).isEmpty();
    }

    private static void bid(Page page, String euros) {
        page.fill("#amount", euros);
        page.click("#place");
    }

    @Test
    void twoWindowsBidAgainstEachOtherThroughACrash() {
        long id = store.create(new NewAuction("Silver <b>teapot</b>, 1890", 10_000L, 3_600L))
                .id();
        Page ada = window(id, "Ada", new Browser.NewPageOptions().setViewportSize(1_100, 760));
        Page bob = window(
                id,
                "<img src=x>",
                new Browser.NewPageOptions().setViewportSize(390, 900).setColorScheme(ColorScheme.DARK));

        bid(ada, "110.10");
        shows(bob, "#leader", "Ada leads after 1 bid");
        bid(bob, "110.10");
        contains(bob, "#outcome", "was refused. A bid must be above the price of €110.10.");
        bid(bob, "120");
        shows(ada, "#leader", "<img src=x> leads after 2 bids");
        ada.click("#crash");
        shows(ada, "#notice", "The auction's actor was killed, and a new one has taken over.");
        ada.click("#place");

        shows(ada, "#leader", "You lead after 3 bids");
        shows(bob, "#price", "€125.00");
        shows(bob, "#title", "Silver <b>teapot</b>, 1890");
        assertThat(bob.locator("#history li").count()).isEqualTo(3);
        assertThat(bob.evaluate("document.documentElement.scrollWidth <= innerWidth"))
                .isEqualTo(true);
        screenshot(ada, "wide");
        screenshot(bob, "phone");
    }

    @Test
    void theEventStreamShowsEachBidAndTheCloseAndTheSocketRefusesNonsense() {
        long id = store.create(new NewAuction("Vase", 100L, 3_600L)).id();
        Page page = window(id, "Ada", new Browser.NewPageOptions());

        Object seen = page.evaluate(
                """
                async ([id, brief]) => {
                  const next = (source, name) => new Promise(done => source.addEventListener(name, done, {once: true}));
                  const events = new EventSource(`api/auctions/${id}/events`);
                  const socket = new WebSocket(`ws://${location.host}/ws/auctions/${id}`);
                  await Promise.all([next(events, "open"), next(socket, "message")]);
                  const answers = [];
                  for (const text of ["{", "null", '{"bidder": "", "amount": 500}']) {
                    socket.send(text);
                    answers.push("error" in JSON.parse((await next(socket, "message")).data));
                  }
                  socket.send('{"bidder": "Bob", "amount": 500}');
                  const bid = JSON.parse((await next(events, "message")).data);
                  const headers = {"Content-Type": "application/json"};
                  const made = await (await fetch("api/auctions", {method: "POST", headers, body: brief})).json();
                  const ending = new EventSource(`api/auctions/${made.id}/events`);
                  const close = JSON.parse((await next(ending, "message")).data);
                  return [...answers, bid.leader, close.open, (await fetch("api/auctions/999999/events")).status];
                }""", List.of((int) id, "{\"title\": \"Brief\", \"startingPrice\": 1, \"durationSeconds\": 1}"));

        assertThat(seen).isEqualTo(List.of(true, true, true, "Bob", false, 404));
    }

    @Test
    void aNewcomerOpensAnAuctionAndSeesItClose() {
        Page page = window(create());
        page.click("#sell summary");
        page.fill("#new-title", "Tin <i>robot</i>");
        page.fill("#new-price", "7,5");
        page.selectOption("#new-duration", "10");
        screenshot(page, "new");
        page.dblclick("#create");

        shows(page, "#title", "Tin <i>robot</i>");
        shows(page, "#price", "€7.50");
        shows(page, "#state", "Closed");
        assertThat(store.latest())
                .filteredOn(auction -> auction.title().startsWith("Tin"))
                .hasSize(1);
        screenshot(page, "closed");
    }

    @Test
    void whatWasTypedStaysWhenARivalBids() {
        long id = create();
        Page page = window(id);
        page.fill("#amount", "110");
        page.focus("#bidder");

        rivalBids(id, 500_000);

        shows(page, "#price", "€5,000.00");
        assertThat(page.inputValue("#amount")).isEqualTo("110");
        page.click("#place");
        contains(page, "#outcome", "was refused");
        assertThat(page.inputValue("#amount")).isEqualTo("110");
    }

    @Test
    void aDoubleClickIsOneBidEvenIfTheAnswerComesBetweenTheClicks() {
        long id = create();
        Page page = window(id);
        page.hover("#place");

        page.mouse().down();
        page.mouse().up();
        contains(page, "#outcome", "€15.00 on “Vase” was accepted");
        PlaywrightAssertions.assertThat(page.locator("#amount")).hasValue("20.00");
        page.mouse().down(new Mouse.DownOptions().setClickCount(2));
        page.mouse().up(new Mouse.UpOptions().setClickCount(2));

        assertThat(page.textContent("#outcome")).contains("€15.00");
        bid(page, "99");
        shows(page, "#leader", "You lead after 2 bids");
        shows(page, "#price", "€99.00");
    }

    @Test
    void aCommaMeansCentsAndAnUnclearAmountIsAQuestion() {
        long id = create();
        Page page = window(id);

        for (String unclear : List.of("4,550", "4.550", "1,234.50", "1e3", "-20")) {
            bid(page, unclear);
            contains(page, "#notice", "Which amount do you mean?");
            shows(page, "#outcome", "");
        }
        bid(page, "45,50");

        shows(page, "#price", "€45.50");
        assertThat(store.get(id).bids()).isOne();
    }

    @Test
    void aBidWhoseAnswerIsLostIsPendingAndThenCountsOnce() {
        long id = create();
        Page page = window(id);
        page.route("**/bids", route -> {
            route.fetch();
            route.abort();
        });

        bid(page, "20");
        contains(page, "#outcome", "is pending. There is no answer yet");
        assertThat(page.isDisabled("#place")).isTrue();
        screenshot(page, "pending");
        page.click("#lots a[href='#1']");
        shows(page, "#title", "Brass ship's chronometer");
        assertThat(page.textContent("#outcome")).contains("is pending");
        page.goBack();
        rivalBids(id, 3_000);
        page.unroute("**/bids");

        shows(page, "#outcome", "Your bid of €20.00 on “Vase” was accepted.");
        shows(page, "#leader", "Bob leads after 2 bids");
    }

    @Test
    void anAuctionThatDoesNotExistIsSaidNotToExist() {
        Page page = window(create());

        for (String hash : List.of("#99999", "#first")) {
            page.navigate("http://127.0.0.1:" + port + "/" + hash);
            shows(page, "#missing", "There is no such auction.");
            assertThat(page.isVisible("#lot")).isFalse();
        }
        screenshot(page, "missing");

        page.navigate(
                "http://127.0.0.1:" + port + "/#" + (store.latest().getLast().id() + 1));
        shows(page, "#missing", "There is no such auction.");
        create();
        shows(page, "#state", "Live");
        PlaywrightAssertions.assertThat(page.locator("#lot")).isVisible();
    }

    @Test
    void theListHasOpenAuctionsFirstAndStaysWhereItIsAndAPhoneShowsTheChosenAuction() {
        long closed = store.create(new NewAuction("Over", 1L, -1L)).id();
        long last = LongStream.generate(this::create).limit(30).max().orElseThrow();
        Page page = browser.newPage(new Browser.NewPageOptions().setViewportSize(390, 700));
        page.clock().install();
        page.navigate("http://127.0.0.1:" + port + "/");
        shows(page, "#state", "Live");
        Locator link = page.locator("#lots a[href='#" + last + "']");
        link.scrollIntoViewIfNeeded();
        link.focus();
        double top = link.boundingBox().y;

        long added = create();
        page.clock().fastForward(10_000);

        page.waitForSelector("#lots a[href='#" + added + "']");
        assertThat(link.boundingBox().y).isEqualTo(top);
        PlaywrightAssertions.assertThat(link).isFocused();
        assertThat(page.locator("#lots a").all())
                .map(each -> each.getAttribute("href"))
                .containsSubsequence("#" + last, "#" + added, "#" + closed);
        link.click();
        PlaywrightAssertions.assertThat(page.locator("#price")).isInViewport();
    }

    @Test
    void aSocketThatHasDiedUnnoticedIsReplaced() {
        AtomicInteger sockets = new AtomicInteger();
        Page page = browser.newPage();
        page.routeWebSocket("**/ws/**", socket -> {
            AtomicInteger left = new AtomicInteger(sockets.incrementAndGet() == 1 ? 1 : Integer.MAX_VALUE);
            socket.connectToServer().onMessage(frame -> {
                if (left.getAndDecrement() > 0) {
                    socket.send(frame.text());
                }
            });
        });
        page.navigate("http://127.0.0.1:" + port + "/#" + create());
        page.fill("#bidder", "Ada");

        bid(page, "20");

        shows(page, "#leader", "You lead after 1 bid");
        assertThat(sockets).hasValue(2);
    }

    private static ConfigurableApplicationContext startSample(int port) {
        return SpringApplication.run(AuctionApplication.class, "--server.port=" + port);
    }

    @Test
    void aWindowStaysOnItsAuctionAndShowsTheStateOfARestartedServer() {
        int ownPort = Ports.free();
        Page page = browser.newPage();
        page.onPageError(errors::add);
        try (ConfigurableApplicationContext first = startSample(ownPort)) {
            page.navigate("http://127.0.0.1:" + ownPort + "/");
            page.fill("#bidder", "Ada");
            page.click("#place");
            shows(page, "#leader", "You lead after 1 bid");
        }
        shows(page, "#state", "Reconnecting");

        try (ConfigurableApplicationContext second = startSample(ownPort)) {
            shows(page, "#leader", "No bids");
            ActorNode node = second.getBean(ActorNode.class);
            second.getBean(JdbcClient.class)
                    .sql("update auction set closes_at = now() where id = 1")
                    .update();
            node.ref("auction").forKey("1").send(new AuctionActor.Close());
            shows(page, "#state", "Closed");

            page.reload();

            shows(page, "#state", "Closed");
            shows(page, "#title", "Brass ship's chronometer");
        }
    }
}
