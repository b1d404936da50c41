package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.spring.network.Networks;
import java.io.File;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/** The page in headless Chromium. The screenshots go to {@code target}. */
@Tag("long")
class ObserverTest extends ShopTestBase {

    private static Playwright playwright;
    private static Browser browser;

    private final List<String> errors = new CopyOnWriteArrayList<>();
    private Page page;

    @BeforeAll
    static void launch() {
        Optional<Path> chromium = Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "chromium"))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(chromium.isPresent() || "true".equals(System.getenv("CI")), "chromium is not installed");
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser =
                playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium.orElseThrow()));
        PlaywrightAssertions.setDefaultAssertionTimeout(20_000);
    }

    @AfterAll
    static void quit() {
        if (playwright != null) {
            playwright.close();
        }
    }

    @BeforeEach
    void newWindow() {
        page = browser.newPage();
        page.onPageError(errors::add);
        page.onConsoleMessage(message -> {
            if (message.text().contains("Content Security Policy")) {
                errors.add(message.text());
            }
        });
        page.onDialog(Dialog::accept);
    }

    @AfterEach
    void nothingWentWrong() {
        page.close();
        assertThat(errors).isEmpty();
    }

    private void visit(ApplicationContext app, String view) {
        page.navigate(Shop.address(app) + "/actuator/observer#/" + view);
    }

    private LocatorAssertions see(String selector) {
        return PlaywrightAssertions.assertThat(page.locator(selector));
    }

    private void photograph(String name) {
        page.screenshot(
                new Page.ScreenshotOptions().setFullPage(true).setPath(Path.of("target", "observer-" + name + ".png")));
    }

    @Test
    void theDeepestMailboxIsFoundAndItsStuckProcessShowsItsStack() {
        try (Shop.Jam small = new Shop.Jam(node.ref("clerk"), 7);
                Shop.Jam large = new Shop.Jam(node.ref("cart").forKey("ada"), 1_234)) {
            visit(shop, "");
            see(".attention").containsText("has 1,234 messages waiting");
            see(".attention").containsText("has been in one callback for");
            see(".tile canvas").hasCount(5);

            page.click("nav >> text=Processes");
            see("tbody tr >> nth=0").containsText(Pattern.compile("cart · ada.*stalled.*1,234"));
            page.click("tbody tr a");

            see("[aria-label='Right now']").containsText("Handling Jam");
            see("[aria-label='Right now'] .stack b").containsText("Staff.unjam");
            see("[aria-label=Inspection]").containsText("too busy");
            photograph("stuck");
        }
        see("[aria-label='Right now']").hasCount(0);
    }

    @Test
    void aRestartIsWatched() {
        ActorRef before = info(node.ref("till")).ref();
        visit(shop, "process?name=till");
        see("#pid").hasText(before.toString());

        node.ref("till").send((Shop.Do) ctx -> Integer.parseInt("a dozen"));

        see("#notice").containsText("till has been restarted");
        see("#pid").hasText(info(node.ref("till")).ref().toString());
        see("[aria-label='Last crash'] .stack").containsText("Integer.parseInt");
        see("[aria-label=Log]").containsText("crashed on");
        photograph("restart");

        page.click("button:text-is('Kill')");
        see(".title").containsText("2 restarts");
    }

    @Test
    void theKeyPPausesAndResumesASubtreeWhoseTimerStandsStill() {
        visit(shop, "tree");
        page.click(".node a:text-is('packer')");
        see("h1").hasText("packer");

        page.keyboard().press("p");

        see("#notice").hasText("Paused 3 processes.");
        see(".title .badge.paused").isVisible();
        String age = page.textContent("#age");
        for (int refreshes = 0; refreshes < 2; refreshes++) {
            see("#node").not().hasText(page.textContent("#node"));
        }
        see("#age").hasText(age);
        page.goBack();
        see(".tree .node.paused").hasCount(3);
        page.goForward();
        see("h1").hasText("packer");
        page.keyboard().press("p");
        see("#notice").hasText("Resumed 3 processes.");
    }

    @Test
    void markupInANameALogLineOrAValueIsText() {
        String markup = "<img src=x onerror=alert(1)></a>;%2F";
        node.spawn("clerk", SpawnOptions.named(markup));
        visit(shop, "processes");
        page.fill("input[type=search]", "<img");
        see("tbody a").hasText(new String[] {markup});
        page.click("tbody a");

        see("h1").hasText(markup);
        page.locator("input[name=message]").pressSequentially("<p>sp</p>");
        page.keyboard().press("Enter");

        see("[aria-label=Inspection] dd").hasText("<p>sp</p>");
        see("[aria-label=Log]").containsText("heard: <p>sp</p>");
        see(".badge.paused").hasCount(0);
        see("main img").hasCount(0);
    }

    @Test
    void everyViewHasALinkAndFitsAPhone() {
        node.cron().add(CronJob.running("stocktake", "0 0 1 1 *", tick -> {}));
        node.ref("nobody").send("lost");
        page.setViewportSize(380, 800);

        Map.of(
                        "",
                        "Components",
                        "tree",
                        "office",
                        "processes?state=idle&sort=pid",
                        "actor-root",
                        "process?name=clerk",
                        "Details",
                        "logs?level=warn",
                        "Dead letter",
                        "topics",
                        "sales",
                        "cron",
                        "stocktake",
                        "dead-letters",
                        "nobody",
                        "processes?sort=age",
                        "sort must be one of",
                        "elsewhere",
                        "no such view")
                .forEach((view, text) -> {
                    page.navigate("about:blank");
                    visit(shop, view);
                    see("main").containsText(text);
                    assertThat(page.evaluate("document.documentElement.scrollWidth <= innerWidth"))
                            .as(view)
                            .isEqualTo(true);
                });
    }

    @Test
    void thePageIsLightOrDarkAsTheBrowserAsks() {
        visit(shop, "");
        see("main").containsText("Components");
        see("body").hasCSS("background-color", "rgb(244, 245, 248)");

        page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));

        see("body").hasCSS("background-color", "rgb(15, 18, 25)");
        see("body").hasCSS("color", "rgb(228, 232, 241)");
        photograph("dark");
    }

    @Test
    void aPausedLogStandsStill() {
        visit(shop, "logs");
        page.click("button:text-is('Pause')");
        see("button").hasText("Resume");

        node.ref("clerk").send("meanwhile");
        Shop.eventually(() -> assertThat(get("/logs").toString()).contains("heard: meanwhile"));
        for (int refreshes = 0; refreshes < 2; refreshes++) {
            see("#node").not().hasText(page.textContent("#node"));
        }

        see("main").not().containsText("meanwhile");
        page.click("button");
        see("main").containsText("heard: meanwhile");
    }

    @Test
    void byDefaultNothingCanBeChangedNoValueShowsAndALostNodeIsSaidInWords() {
        try (ConfigurableApplicationContext plain = Shop.start(
                stack,
                List.of(),
                "management.endpoints.web.path-mapping.observer=look/inside",
                "management.endpoints.web.path-mapping.actors=staff")) {
            page.navigate(Shop.address(plain) + "/actuator/look/inside#/process?name=till");

            see("[aria-label=Details]").containsText("password = ******");
            see("main button:enabled, main select:enabled").hasCount(0);
            page.keyboard().press("p");
            see("#notice").containsText("Actions are switched off");
            HttpRequest.Builder kill = action(plain, "", "{'action': 'kill'}")
                    .uri(URI.create(Shop.address(plain) + "/actuator/staff/processes/till"));
            assertThat(send(kill).statusCode()).isEqualTo(405);
        }
        see("#outage").containsText("The node does not answer");
    }

    @Test
    void behindSpringSecurityItWorksForThoseAllowedAndNobodyElse() {
        try (ConfigurableApplicationContext guarded = Shop.start(stack, List.of(Guarded.class), UNRESTRICTED)) {
            for (String path : List.of("/observer", "/observer/session", "/observer/app.js", "/actors/logs")) {
                assertThat(send(request(guarded, path)).statusCode()).as(path).isIn(302, 401);
                assertThat(send(request(guarded, path).header("Authorization", Guarded.basic("guest")))
                                .statusCode())
                        .as(path)
                        .isEqualTo(403);
            }
            HttpRequest.Builder withoutToken = action(guarded, "/processes/till", "{'action': 'pause'}")
                    .header("Authorization", Guarded.basic("ops"));
            assertThat(send(withoutToken).statusCode()).isEqualTo(403);

            visit(guarded, "");
            page.fill("#username", "ops");
            page.fill("#password", "secret");
            page.click("button[type=submit]");
            page.click("nav >> text=Tree");
            page.click(".node a:text-is('till')");
            page.click("text=Pause subtree");

            see(".title .badge.paused").isVisible();
            see("[aria-label=Log]").containsText("The operator ops has asked for 'pause'");
            page.context().clearCookies();
            see("#outage").containsText("You are not signed in");
            page.keyboard().press("p");
            see("#notice").containsText("You are not signed in");
        }
    }

    @Test
    void onlyThePagesOwnFilesAreServed() {
        for (String name : List.of("none.js", "index.html", "spi", "..%2Fspring.factories")) {
            assertThat(send(request(shop, "/observer/" + name)).statusCode())
                    .as(name)
                    .isIn(400, 404);
        }
    }

    @Test
    void whatIsTypedForOneProcessDoesNotGoToTheNextAndALevelIsSetOnlyWhenAsked() {
        visit(shop, "process?name=packer");
        page.fill("input[name=message]", "for the pool");
        page.selectOption("select", "error");
        see("#node").not().hasText(page.textContent("#node"));
        assertThat(node.logs().level(node.ref("packer"))).isEmpty();
        page.click("button:text-is('Set')");
        see("#notice").hasText("The log level is error.");

        page.click("dt:text-is('Parent') + dd a");

        see("h1").hasText("actor-root");
        see("input[name=message]").hasValue("");
        see("select").hasValue("default");
    }

    @Test
    void theNetworkViewShowsPeersAndSwitchesToOneThatAllowsIt() {
        visit(shop, "network");
        see("main").containsText("This node runs alone");

        try (ConfigurableApplicationContext front = Shop.start(
                        stack,
                        List.of(),
                        Networks.node(
                                "front",
                                UNRESTRICTED,
                                "actor.network.routes[0].match=billing@.*",
                                "actor.network.routes[0].relay=open"));
                ConfigurableApplicationContext open = Shop.start(
                        WebApplicationType.NONE,
                        List.of(),
                        Networks.node(
                                "open", "actor.network.flags.inspection=true", "actor.network.flags.management=true"));
                ConfigurableApplicationContext closed =
                        Shop.start(WebApplicationType.NONE, List.of(), Networks.node("closed"))) {
            ActorNode own = front.getBean(ActorNode.class);
            own.network().connect("closed");
            own.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    ctx.sendEvery(Duration.ofMillis(5), own.ref("clerk", "open"), 1);
                }
            });
            visit(front, "network");
            see("[aria-label=Peers] tbody tr").containsText(new String[] {"not allowed", "View"});
            see("[aria-label='This node']")
                    .containsText(Pattern.compile("enabled.*localhost:.*embedded registrar.*closed@localhost"));
            see("[aria-label='Traffic with open@localhost'] [aria-label='Messages out'] .figure")
                    .containsText(Pattern.compile("^[1-9]"));
            photograph("network");
            page.setViewportSize(390, 800);
            page.waitForFunction("document.documentElement.scrollWidth <= 390");
            photograph("network-phone");
            page.setViewportSize(1_280, 720);

            page.click("[aria-label='View open@localhost']");
            see("#node").containsText("open@localhost");
            page.click("nav >> text=Tree");
            page.click(".node a:text-is('clerk')");
            see("#pid").containsText("open@localhost");
            photograph("other-node");
            page.keyboard().press("p");
            see(".title").containsText("paused");
            page.keyboard().press("p");
            see(".title").not().containsText("paused");
            page.click("#viewed a");
            see("#node").containsText("front@localhost");

            page.navigate(Shop.address(front) + "/actuator/observer?node=closed@localhost#/");
            see("#outage").containsText("does not accept INSPECTION");
        }
    }
}
