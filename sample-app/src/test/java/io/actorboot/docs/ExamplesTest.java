package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;

/** Runs the manual's examples. */
class ExamplesTest {

    @EnableAutoConfiguration
    @Import({CounterActor.class, CounterController.class, Stock.class, Shop.class})
    static class App {}

    static class Supervisors {
        @Bean
        SupervisorSpec backOffice() {
            return SupervisorSpec.restForOne()
                    .withChild(ChildSpec.of("stock"))
                    .withChild(ChildSpec.of("watchdog", Watchdog::new).withRestart(Restart.PERMANENT))
                    .withIntensity(10, Duration.ofMinutes(1));
        }
    }

    static ConfigurableApplicationContext start(String settings, Class<?>... more) {
        return new SpringApplicationBuilder(App.class)
                .sources(more)
                .initializers(
                        context -> context.getEnvironment().getPropertySources().addFirst(yaml(settings)))
                .run("--spring.config.name=none", "--server.port=0", "--server.address=127.0.0.1");
    }

    private static PropertySource<?> yaml(String text) {
        try {
            return new YamlPropertySourceLoader()
                    .load("example", new ByteArrayResource(text.getBytes(StandardCharsets.UTF_8)))
                    .getFirst();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void theRaffleSellsEachTicketOnceAndRemembersItsCount() {
        String url = "jdbc:h2:mem:raffle;INIT=create table if not exists ticket(number int primary key, buyer text)";
        try (ConfigurableApplicationContext context =
                start("spring.datasource.url: '" + url + "'", RaffleActor.class)) {
            Raffle raffle = context.getBean(Raffle.class);
            assertThat(IntStream.range(0, 100)
                            .parallel()
                            .map(buyer -> raffle.sellTicket("buyer " + buyer))
                            .sum())
                    .isEqualTo(5_050);

            ActorNode node = context.getBean(ActorNode.class);
            CompletableFuture<?> ended = node.whenExited(node.ref("raffle"));
            node.kill(node.ref("raffle"));
            ended.join();

            assertThatThrownBy(() -> raffle.sellTicket("Ada")).hasMessage("sold out");
        }
    }

    @Test
    void theFirstActorsAnswerUnderTheSupervisorOfTheGuide() throws Exception {
        String settings = ManualTest.blocks(ManualTest.ROOT.resolve("docs/getting-started.md"), "yaml")
                .getFirst();
        try (ConfigurableApplicationContext context = start(settings + "\nspring.threads.virtual.enabled: true");
                HttpClient client = HttpClient.newHttpClient()) {
            URI uri = URI.create(
                    "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + "/counter/2");
            HttpRequest add = HttpRequest.newBuilder(uri)
                    .POST(HttpRequest.BodyPublishers.noBody())
                    .build();
            client.send(add, HttpResponse.BodyHandlers.discarding());
            assertThat(client.send(add, HttpResponse.BodyHandlers.ofString()).body())
                    .isEqualTo("4");

            Shop shop = context.getBean(Shop.class);
            shop.deliver(5);
            assertThat(shop.sell(2)).isEqualTo(3);
            assertThatThrownBy(() -> shop.sell(4)).hasMessage("only 3 left");
            assertThat(shop.sellWithoutBlocking(3).join()).isZero();
            assertThat(context.getBean(Supervisor.class).children())
                    .extracting(ChildInfo::name)
                    .containsExactly("stock", "counter");
        }
    }

    @Test
    void aSupervisorBeanIsManagedThroughItsContract() {
        try (ConfigurableApplicationContext context =
                start("spring.main.web-application-type: none", Supervisors.class)) {
            ActorNode node = context.getBean(ActorNode.class);

            Supervisor backOffice = node.ref("backOffice").as(Supervisor.class);
            backOffice.addChild(ChildSpec.of("spare-stock", "stock"));
            backOffice.disableChild("watchdog");

            assertThat(backOffice.children())
                    .extracting(ChildInfo::state)
                    .containsExactly(ChildInfo.State.RUNNING, ChildInfo.State.DISABLED, ChildInfo.State.RUNNING);
        }
    }

    @Test
    void theCoreRunsWithoutSpring() {
        class Greeter implements Actor {
            @Override
            public Object onCall(ActorContext ctx, Object name) {
                return "Hello, " + name;
            }
        }

        try (ActorNode node = ActorNode.start("demo")) {
            ActorRef greeter = node.spawn(Greeter::new, SpawnOptions.named("greeter"));
            assertThat(greeter.call("Ada", String.class)).isEqualTo("Hello, Ada");
        }
    }
}
