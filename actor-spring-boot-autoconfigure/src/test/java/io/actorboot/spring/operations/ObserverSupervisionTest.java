package io.actorboot.spring.operations;

import static io.actorboot.spring.operations.ShopTestBase.UNRESTRICTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.operations.Shop.Do;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;

/** What the page, the endpoint and the meters say of pools, keys, supervisors and components that have ended. */
class ObserverSupervisionTest extends BrowserTestBase {

    private static final AtomicBoolean SAFE_OPENS = new AtomicBoolean(true);
    private static final Do CRASH = ctx -> Integer.parseInt("a dozen");

    private ConfigurableApplicationContext shop;
    private ActorNode node;

    @BeforeEach
    void open() {
        SAFE_OPENS.set(true);
        shop = Shop.start(
                WebApplicationType.SERVLET,
                List.of(Safe.class, Scale.class, Typist.class, Porter.class, Yard.class),
                UNRESTRICTED,
                "actor.node.stall-threshold=10m",
                "actor.components.packer.pool-size=3",
                "actor.components.cart.log-level=warn",
                "actor.applications.office.members=clerk,typist",
                "actor.applications.office.mode=transient",
                "actor.supervisors.weighing.children=scale",
                "actor.supervisors.weighing.max-restarts=2",
                "actor.supervisors.weighing.period=1h",
                "actor.supervisors.weighing.keep-order=true",
                "actor.supervisors.weighing.backoff.min=1ms",
                "actor.supervisors.weighing.backoff.max=2ms");
        node = shop.getBean(ActorNode.class);
    }

    @AfterEach
    void close() {
        shop.close();
    }

    private JsonNode get(String path) {
        return ShopTestBase.json(ShopTestBase.request(shop, "/actors" + path));
    }

    private String meters() {
        return ShopTestBase.send(ShopTestBase.request(shop, "/prometheus")).body();
    }

    private static void crash(ActorRef target, int times) {
        for (int i = 0; i < times; i++) {
            assertThatThrownBy(() -> target.call(CRASH)).isInstanceOf(ActorCrashedException.class);
        }
    }

    private static boolean logsDebug(ActorRef target) {
        return (boolean) target.call((Do) ctx -> ctx.log().isDebugEnabled());
    }

    private void setLevel(String name, String level) {
        page.navigate("about:blank");
        visit(shop, "process?name=" + name);
        see("h1").hasText(name);
        page.selectOption("select", level);
        page.click("button:text-is('Set')");
        see("#notice").hasText("The log level is " + level + ", also for its children on this node.");
    }

    @Test
    void anOverloadedPoolShowsTheSumOfItsWorkersAndLinksToThem() {
        ActorRef pool = node.ref("packer");
        IntStream.range(0, 40).forEach(n -> pool.call((Do) ctx -> n));
        try (Shop.Jam first = new Shop.Jam(pool, 0);
                Shop.Jam second = new Shop.Jam(pool, 0);
                Shop.Jam third = new Shop.Jam(pool, 3_700)) {
            visit(shop, "");
            page.click(".attention a:text-is('packer')");

            see(".title .badge").hasText("running");
            see("[aria-label=Mailbox] .figure").hasText("3,700");
            see("[aria-label=Messages] .figure").containsText("43 in all");
            see("[aria-label=Busy] .figure").containsText(Pattern.compile("^(2[5-9]\\d|300)%"));
            see("[aria-label=Children]").containsText("3 children on this node, of which 3 are busy");
            photograph("pool");
            page.click("[aria-label=Children] tbody a >> nth=0");
            see("[aria-label='Right now']").containsText("Handling Jam");
        }
        Shop.eventually(() ->
                assertThat(get("/processes/packer").get("messages").asInt()).isEqualTo(3_743));
        Shop.eventually(() -> assertThat(meters()).contains("actor_messages_total{component=\"packer\"} 3743.0"));
    }

    @Test
    void aKeyedActorShowsTheSumOfItsKeysEvenAfterTheyHaveEnded() {
        ActorRef carts = node.ref("cart");
        carts.forKey("gone").call((Do) ctx -> {
            node.ref("till").send(1);
            ctx.stop();
            return "stopping";
        });
        try (Shop.Jam small = new Shop.Jam(carts.forKey("ada"), 200);
                Shop.Jam large = new Shop.Jam(carts.forKey("bob"), 500)) {
            visit(shop, "process?name=cart");

            see("[aria-label=Mailbox] .figure").hasText("700");
            see("[aria-label=Children] tbody a").hasText(new String[] {"cart · bob", "cart · ada"});
            assertThat(meters()).contains("actor_mailbox_size{component=\"cart\"} 700.0");
        }
        Shop.eventually(() -> {
            JsonNode line = get("/processes?exact=cart").at("/processes/0");
            assertThat(List.of(line.get("messages").asInt(), line.get("sent").asInt()))
                    .containsExactly(703, 1);
            assertThat(line.get("state").asString()).isEqualTo("IDLE");
        });
    }

    @Test
    void aKeyThatHasCrashedIsNamedAndKeepsItsCountAndItsCrashes() {
        ActorRef key = node.ref("cart").forKey("4711");
        crash(key, 3);
        crash(node.ref("cart").forKey("later"), 1);
        visit(shop, "");
        see(".attention").containsText("3 crashes in all");

        page.click(".attention a:text-is('cart · 4711')");

        see(".title").containsText(Pattern.compile("no process.*2 restarts.*3 crashes"));
        see("[aria-label='Last crash'] .stack >> nth=0").containsText("Integer.parseInt");
        see("[aria-label='Last crash'] .earlier li").hasCount(2);
        photograph("crashed-key");
        key.send(1);
        see(".title").containsText(Pattern.compile("idle.*3 restarts"));
        see("[aria-label='Last crash'] .earlier li").hasCount(2);
        visit(shop, "tree");
        see(".node:has(a:text-is('cart'))").containsText("3 restarts of children");
        assertThat(meters()).contains("actor_restarts_total{component=\"cart\"} 3.0");
    }

    @Test
    void afterASupervisorHasGivenUpItHasItsNameAndEveryViewHasTheSameCounts() {
        crash(node.ref("scale"), 3);
        node.ref("scale").call((Do) ctx -> "back");

        visit(shop, "");
        see(".attention li:has(a:text-is('weighing'))").containsText("restarts exceeded");
        see("tr[data-key=scale] td").hasText(new String[] {"scale", "1", "4", "0", "3", "3"});
        see("tr[data-key=weighing] td >> nth=-1").hasText("1");
        visit(shop, "tree");
        see(".node:has(a:text-is('scale'))").containsText("3 restarts");
        see(".node:has(a:text-is('weighing'))").containsText(Pattern.compile("supervisor.*1 restart"));
        visit(shop, "processes?name=scale");
        see("tbody td >> nth=-1").hasText("3");
        visit(shop, "process?name=scale");
        see(".title").containsText("3 restarts");
        assertThat(meters())
                .contains(
                        "actor_restarts_total{component=\"scale\"} 3.0",
                        "actor_restarts_total{component=\"weighing\"} 1.0");
    }

    @Test
    void aSupervisorShowsAllItsSettingsEvenWhileValuesAreHidden() {
        visit(shop, "process?name=weighing");

        see("[aria-label=Settings] dt").hasText(new String[] {
            "strategy", "restart", "intensity", "backoff", "keepOrder", "autoShutdown", "child scale"
        });
        see("[aria-label=Settings] dd").containsText(new String[] {
            "ONE_FOR_ONE", "TRANSIENT", "2 in ", "1 ms to 2 ms", "true", "true", "TRANSIENT"
        });
        photograph("supervisor");
    }

    @Test
    void aSupervisorWithOnlyAPausedChildOffersResume() {
        node.signal(node.ref("scale"), ProcessSignal.PAUSE);
        visit(shop, "process?name=weighing");

        page.click("text=Resume subtree");

        see("text=Resume subtree").hasCount(0);
        assertThat(node.ref("scale").call((Do) ctx -> "resumed")).isEqualTo("resumed");
    }

    @Test
    void aComponentThatWasEndedByExitNeedsAttentionIsFoundByNameAndCanBeStarted() {
        visit(shop, "process?name=till");
        page.click("button:text-is('Exit')");
        see(".title").containsText("ended");
        visit(shop, "");
        see(".attention li").containsText(Pattern.compile("down.*till.*has ended at"));
        assertThat(meters()).contains("actor_components_absent 1.0");
        assertThat(ShopTestBase.json(ShopTestBase.request(shop, "/health"))
                        .get("status")
                        .asString())
                .isEqualTo("UP");
        visit(shop, "processes?name=til");
        see("[aria-label='Without a process'] a").hasText("till");
        photograph("absent");

        page.click("button:text-is('Start')");

        see("tbody a").hasText("till");
        visit(shop, "");
        see(".well").containsText("all well");
        assertThat(ShopTestBase.send(ShopTestBase.action(shop, "/components/till", "{'action': 'start'}"))
                        .statusCode())
                .isEqualTo(409);
        assertThat(ShopTestBase.send(ShopTestBase.action(shop, "/components/nobody", "{'action': 'start'}"))
                        .statusCode())
                .isEqualTo(404);
    }

    @Test
    void aComponentIsStartedWhereverItIsInTheTree() {
        // An application's member, a whole application, and children whose supervisors have shut down with them.
        for (List<String> names :
                List.of(List.of("typist"), List.of("clerk", "typist"), List.of("scale"), List.of("porter"))) {
            names.forEach(name -> node.exit(node.ref(name), ExitStatus.SHUTDOWN));
            String last = names.getLast();
            visit(shop, "process?name=" + last);
            see(".title").containsText("ended");
            if (!names.equals(List.of("typist"))) {
                see("main").containsText("which has ended too");
            }

            page.click("button:text-is('Start')");

            see("#pid").isVisible();
            assertThat(get("").get("absent")).isEmpty();
        }
    }

    @Test
    void aMemberThatFailsToStartAgainLeavesItsApplicationRunning() {
        node.exit(node.ref("typist"), ExitStatus.SHUTDOWN);
        Shop.eventually(() -> assertThat(get("").get("absent")).hasSize(1));
        SAFE_OPENS.set(false);

        assertThat(ShopTestBase.send(ShopTestBase.action(shop, "/components/typist", "{'action': 'start'}"))
                        .body())
                .contains("jammed");

        SAFE_OPENS.set(true);
        ActorRef clerk = (ActorRef) node.ref("clerk").call((Do) ActorContext::self);
        ShopTestBase.json(ShopTestBase.action(shop, "/components/typist", "{'action': 'start'}"));
        assertThat(clerk.call((Do) ctx -> "still here")).isEqualTo("still here");
    }

    @Test
    void aWorkersCrashIsShownAlthoughItsPoolHasOnceBeenKilledAndANamelessKeyedActorsKeyIsNamed() {
        node.kill(node.ref("packer"));
        Shop.eventually(() ->
                assertThat(get("/history?name=packer").get("restarts").asInt()).isOne());
        crash(node.ref("packer"), 1);
        crash(node.spawn(KeyedSpec.of(Fragile::new)).forKey("7"), 2);

        visit(shop, "");
        see(".attention li:has(.badge:text-is('crashed')) a").hasText(new String[] {"Fragile · 7", "packer"});
        page.click(".attention a:text-is('Fragile · 7')");
        see(".title").containsText("2 crashes");
        visit(shop, "process?name=packer");
        see("[aria-label='Last crash in this component']").containsText("a dozen");
    }

    @Test
    void aComponentThatCannotStartShowsItsBacklogAndLosesNoneOfItWhenItIsStarted() {
        SAFE_OPENS.set(false);
        crash(node.ref("safe"), 1);
        IntStream.range(0, 9_000).forEach(node.ref("safe")::send);
        visit(shop, "processes?name=safe");
        see("[aria-label='Without a process']").containsText(Pattern.compile("jammed.*9,000 messages waiting"));
        Shop.eventually(() ->
                assertThat(get("").at("/troubles/safe").asString()).containsPattern("backs off for (3200|6400) ms"));
        SAFE_OPENS.set(true);

        ShopTestBase.json(ShopTestBase.action(shop, "/components/safe", "{'action': 'start'}"));

        assertThat(NodeInspector.of(node).process(node.ref("safe").address())).isPresent();
        Shop.eventually(
                () -> assertThat(get("/processes/safe").get("messages").asInt()).isEqualTo(9_000));
    }

    @Test
    void aLevelThatIsSetOnAPoolOrAKeyedActorAppliesToItsChildrenAndIsUndoneOnThem() {
        ActorRef running = node.ref("cart").forKey("running");
        ActorRef later = node.ref("cart").forKey("later");
        assertThat(logsDebug(running)).isFalse();

        setLevel("cart", "debug");
        setLevel("packer", "debug");
        assertThat(List.of(running, later, node.ref("packer"))).allMatch(ObserverSupervisionTest::logsDebug);
        crash(node.ref("packer"), 3);

        setLevel("cart", "default");
        setLevel("packer", "default");
        assertThat(List.of(running, later, node.ref("cart").forKey("last")))
                .noneMatch(ObserverSupervisionTest::logsDebug);
        assertThat(node.logs().level(later)).contains(LogLevel.WARN);
        NodeInspector.of(node).forEachProcess(process -> {
            if ("packer".equals(process.owner())) {
                assertThat(node.logs().level(process.ref())).isEmpty();
            }
        });
    }

    @Test
    void theNewerViewsSayWhyTheyAreEmpty() {
        Map.of("cluster", "is on its own", "durable", "has no durable actors", "groups", "No group has a member")
                .forEach((view, text) -> {
                    visit(shop, view);
                    see("main").containsText(text);
                    photograph(view + "-empty");
                });
    }

    static final class Fragile implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            throw new IllegalStateException("broken");
        }
    }

    @ActorComponent("safe")
    static class Safe extends Shop.Staff {
        @OnStart
        void open() {
            if (!SAFE_OPENS.get()) {
                throw new IllegalStateException("the lock is jammed");
            }
        }
    }

    @ActorComponent("porter")
    static class Porter extends Shop.Staff {}

    @Configuration(proxyBeanMethods = false)
    static class Yard {
        @Bean
        SupervisorSpec outer() {
            SupervisorSpec inner = SupervisorSpec.oneForOne().withChild(ChildSpec.of("porter"));
            return SupervisorSpec.oneForOne().withAutoShutdown(false).withChild(ChildSpec.of("gate", inner));
        }
    }

    @ActorComponent("scale")
    static class Scale extends Shop.Staff {}

    @ActorComponent("typist")
    static class Typist extends Safe {}
}
