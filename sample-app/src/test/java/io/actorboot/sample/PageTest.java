package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import io.actorboot.net.testing.Programs;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;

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
        shows(bob, "#notice", "A bid must be above the price of €110.10.");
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
        assertThat(errors).isEmpty();
        ada.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "page-wide.png")));
        bob.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "page-phone.png")));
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
}
