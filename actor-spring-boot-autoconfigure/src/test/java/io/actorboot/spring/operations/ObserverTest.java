package io.actorboot.spring.operations;

import static io.actorboot.spring.operations.ShopTestBase.UNRESTRICTED;
import static io.actorboot.spring.operations.ShopTestBase.action;
import static io.actorboot.spring.operations.ShopTestBase.get;
import static io.actorboot.spring.operations.ShopTestBase.info;
import static io.actorboot.spring.operations.ShopTestBase.request;
import static io.actorboot.spring.operations.ShopTestBase.send;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Mouse;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spring.network.Networks;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;

/** The page itself, on either stack. */
@ParameterizedClass
@EnumSource(names = {"SERVLET", "REACTIVE"})
class ObserverTest extends BrowserTestBase {

    @Parameter
    WebApplicationType stack;

    private static ConfigurableApplicationContext shop;
    private static ActorNode node;

    @BeforeParameterizedClassInvocation
    static void open(WebApplicationType stack) {
        ShopTestBase.open(stack);
        shop = ShopTestBase.shop;
        node = ShopTestBase.node;
    }

    @AfterParameterizedClassInvocation
    static void close() {
        shop.close();
    }

    @Test
    void thePageAlsoOpensWithASlashAtTheEnd() {
        page.navigate(Shop.address(shop) + "/actuator/observer/#/tree");

        see("main").containsText("actor-root");
        see("body").hasCSS("background-color", "rgb(244, 245, 248)");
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
        see(".tree .node.paused .age >> nth=0").hasText(age);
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
            guarded.getBean(ActorNode.class).cron().add(CronJob.running("eu/report", "0 0 1 1 *", tick -> {}));
            page.click("nav >> text=Cron");
            page.click("button:text-is('Disable')");
            see("#notice").hasText("eu/report is disabled.");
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
        see("#notice").hasText("The log level is error, also for its children on this node.");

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
            try (Shop.Jam jam = new Shop.Jam(open.getBean(ActorNode.class).ref("till"), 0)) {
                own.ref("till").send((Shop.Do) ctx -> own.ref("till", "open").call(1, Object.class));
                visit(front, "process?name=till");
                page.click("[aria-label='Right now'] a:text-is('till on open@localhost')");
                see("#pid").containsText("open@localhost");
                String remotePid = page.textContent("#pid");
                visit(front, "process?pid=" + remotePid);
                see("#pid").hasText(remotePid);
            }
            visit(front, "");
            see("#node").containsText("front@localhost");

            page.navigate(Shop.address(front) + "/actuator/observer?node=closed@localhost#/");
            see("#outage").containsText("does not accept INSPECTION");
        }
    }

    @Test
    void anExactKeyComesFirstAndIsFoundAsItIsPrinted() {
        for (int key = 700; key < 780; key++) {
            node.ref("cart").forKey(String.valueOf(key)).call((Shop.Do) ctx -> "started");
        }
        ActorRef seven = (ActorRef) node.ref("cart").forKey("7").call((Shop.Do) ActorContext::self);

        visit(shop, "processes?name=7");
        see("tbody a >> nth=0").hasText("cart · 7");
        for (String printed : List.of("cart · 7", "'cart'[7]", "cart[7]", seven.toString())) {
            page.navigate("about:blank");
            visit(shop, "processes");
            page.fill("input[type=search]", printed);
            see("tbody a").hasText(new String[] {"cart · 7"});
        }
    }

    @Test
    void aProcessWithABacklogOfShortMessagesAlwaysShowsWhatItHandles() {
        AtomicBoolean isSlow = new AtomicBoolean(true);
        ActorRef busy = node.ref("cart").forKey("busy");
        for (int i = 0; i < 3_000; i++) {
            busy.send((Shop.Do) ctx -> {
                Thread.sleep(isSlow.get() ? 100 : 0);
                return "done";
            });
        }
        try {
            visit(shop, "process?key=busy&component=cart");
            see("[aria-label='Right now'] .stack").containsText("Staff.run");
            for (int refreshes = 0; refreshes < 3; refreshes++) {
                awaitRefresh();
                assertThat(page.isVisible("[aria-label='Right now']")).isTrue();
            }
        } finally {
            isSlow.set(false);
        }
    }

    @Test
    void anErrorOutlastsAThousandLaterLinesAndAnEndedKeyHasItsOwnLog() {
        ActorRef key = node.ref("cart").forKey("4711");
        key.send("mine");
        node.ref("cart").forKey("4712").send("another's");
        key.send((Shop.Do) ctx -> crashAtDepth(50));
        visit(shop, "logs");
        page.click("a:text-is('cart · 4711') >> nth=0");

        see("h1").hasText("cart · 4711");
        see("[aria-label=Log]")
                .containsText(Pattern.compile("'cart'\\[4711].* crashed.*… \\d+ more.*heard: mine", Pattern.DOTALL));
        see("[aria-label=Log]").not().containsText("another's");

        IntStream.range(0, 1_100).forEach(line -> node.ref("clerk").send("line " + line));
        Shop.eventually(() -> assertThat(get("/logs").toString()).contains("heard: line 1099"));
        visit(shop, "logs?level=error");
        see("main").containsText("'cart'[4711]");
    }

    private static Object crashAtDepth(int depth) {
        return depth == 0 ? Integer.parseInt("deep") : crashAtDepth(depth - 1);
    }

    @Test
    void aDoubleClickOnPauseOnlyPauses() {
        visit(shop, "process?name=clerk");
        page.click("text=Pause subtree");
        page.hover("text=Resume subtree");

        page.mouse().down(new Mouse.DownOptions().setClickCount(2));
        page.mouse().up(new Mouse.UpOptions().setClickCount(2));

        awaitRefresh();
        awaitRefresh();
        assertThat(info(node.ref("clerk")).state()).isEqualTo(ProcessState.PAUSED);
        page.click("text=Resume subtree");
        see("#notice").hasText("Resumed 1 process.");
    }

    @Test
    void theProcessesCanBeSortedByWhatTheyHaveSent() {
        node.ref("cart").forKey("talker").call((Shop.Do) ctx -> {
            IntStream.range(0, 54_321).forEach(node.ref("clerk")::send);
            return "sent";
        });
        visit(shop, "processes");

        page.click("th >> text=Sent");

        see("tbody tr >> nth=0").containsText(Pattern.compile("cart · talker.*54,321"));
    }

    @Test
    void theDeadLettersFitAPhoneAndTheirBadgesCanBeRead() {
        node.ref("nobody-has-this-rather-long-name-on-this-node").send(new ConcurrentSkipListMap<>());
        page.setViewportSize(380, 800);
        visit(shop, "dead-letters");
        see("main").containsText("ConcurrentSkipListMap");

        assertThat(page.locator(".scroller").evaluate("table => table.scrollWidth <= table.clientWidth"))
                .isEqualTo(true);
        for (ColorScheme scheme : List.of(ColorScheme.LIGHT, ColorScheme.DARK)) {
            page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(scheme));
            Object contrast = page.locator(".legend .badge").first().evaluate("""
                    badge => {
                      const pen = new OffscreenCanvas(1, 1).getContext("2d");
                      const luminance = (...layers) => {
                        for (const color of layers) { pen.fillStyle = color; pen.fillRect(0, 0, 1, 1); }
                        const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map(value => value / 255)
                          .map(value => value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
                        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
                      };
                      const {color, backgroundColor} = getComputedStyle(badge);
                      const page = getComputedStyle(document.body).backgroundColor;
                      const ratio = luminance(color) / luminance(page, backgroundColor);
                      return Math.max(ratio, 1 / ratio);
                    }""");
            assertThat(((Number) contrast).doubleValue()).as("%s", scheme).isGreaterThanOrEqualTo(4.5);
        }
        photograph("dead-letters-phone");
    }
}
