package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTick;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import io.actorboot.log.SinkOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCron;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;

/** Runs the examples of the manual's pages on single features. */
class FeatureExamplesTest {

    private static final String NO_WEB = "\nspring.main.web-application-type: none";

    private static String settingsOf(String page) throws IOException {
        return ManualTest.blocks(ManualTest.ROOT.resolve("docs/" + page), "yaml")
                        .getFirst()
                + NO_WEB;
    }

    @Test
    void keyedActors() throws IOException {
        try (var context = ExamplesTest.start(settingsOf("keyed-actors.md"), AccountActor.class, Bank.class)) {
            Bank bank = context.getBean(Bank.class);
            bank.deposit("ada", 5);
            bank.accounts().get("bob").freeze();

            assertThat(bank.deposit("ada", 2)).isEqualTo(7);
            assertThatThrownBy(() -> bank.deposit("bob", 1)).hasMessage("the account is frozen");
        }
        try (ActorNode node = ActorNode.start("demo")) {
            ActorRef agents = node.spawn(KeyedSpec.of(Agent::new).withIdleTimeout(Duration.ofMinutes(1)));
            assertThat(agents.forKey("ada").call("tea", String.class)).isEqualTo("thought about tea");
        }
    }

    @Test
    void pools() {
        try (var context = ExamplesTest.start(NO_WEB, Renderer.class)) {
            ActorNode node = context.getBean(ActorNode.class);

            Pool renderers = node.ref("renderer").as(Pool.class);
            renderers.addWorkers(4);
            renderers.removeWorkers(2);

            assertThat(renderers.size()).isEqualTo(10);
            assertThat(node.ref("renderer").call(new Renderer.Render("a"))).isEqualTo("A");
        }
    }

    @Test
    void topics() {
        try (var context = ExamplesTest.start(NO_WEB, Ticker.class, Board.class)) {
            ActorNode node = context.getBean(ActorNode.class);

            node.ref("ticker").send(new Ticker.Price("ACME", 42));

            await().untilAsserted(() ->
                    assertThat(node.ref("board").call("ACME", Long.class)).isEqualTo(42));
        }
    }

    @Test
    void applications() throws IOException {
        try (var context = ExamplesTest.start(settingsOf("applications.md"))) {
            ActorNode node = context.getBean(ActorNode.class);

            node.applications()
                    .load(ApplicationSpec.named("reports")
                            .withDependsOn("shop")
                            .withMember(ChildSpec.of("analysts", PoolSpec.of(Agent::new, 4))));
            node.applications().start("reports");

            assertThat(node.applications().list())
                    .hasSize(3)
                    .allMatch(each -> each.state() == ApplicationInfo.State.RUNNING);
        }
    }

    @Test
    void signalsAndBudgets() {
        try (ActorNode node = ActorNode.start("demo")) {
            ActorRef agent = node.spawn(
                    Agent::new, SpawnOptions.defaults().withBudget(10_000).withMaxSteps(50));
            node.signalTree(agent, ProcessSignal.PAUSE); // it and its descendants
            CompletableFuture<String> answer = agent.callAsync("tea", String.class); // waits in the mailbox
            node.signalTree(agent, ProcessSignal.RESUME);

            assertThat(answer.join()).isEqualTo("thought about tea");
            node.signal(agent, ProcessSignal.TERM);
            assertThat(node.whenExited(agent).join()).isEqualTo(ExitStatus.SHUTDOWN);
        }
    }

    @ActorComponent("invoices")
    static class Invoices {

        @OnCron
        void send() {}
    }

    @Test
    void cron() throws IOException {
        try (var context = ExamplesTest.start(settingsOf("cron.md"), Invoices.class)) {
            ActorNode node = context.getBean(ActorNode.class);

            node.cron()
                    .add(CronJob.running("report", "0 9 * * MON#1", tick -> System.out.println(tick.time()))
                            .withZone(ZoneId.of("Asia/Tokyo"))
                            .withOverlap(false));
            List<CronTick> coming = node.cron().preview("report", 3);

            assertThat(coming).hasSize(3).allMatch(tick -> tick.time().getDayOfMonth() <= 7);
            assertThat(node.cron().list()).hasSize(2);
        }
    }

    @Test
    void logSinks() {
        try (var context = ExamplesTest.start(NO_WEB, Checkout.class)) {
            ActorNode node = context.getBean(ActorNode.class);
            Queue<LogEntry> details = new ConcurrentLinkedQueue<>();

            node.logs().setLevel(node.ref("checkout"), LogLevel.DEBUG);
            node.logs().addSink("details", details::add, SinkOptions.defaults().withLevels(LogLevel.DEBUG));

            node.ref("checkout").send(7L);
            await().untilAsserted(() -> assertThat(details)
                    .extracting(entry -> entry.fields().get("order"))
                    .containsExactly("7"));
        }
    }
}
