package io.actorboot.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.RemoteMessage;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.net.testing.Ports;
import io.actorboot.remote.Codec;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestActor;
import io.actorboot.test.TestCluster;
import io.actorboot.test.TestProbe;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

class NetworkExamplesTest {

    record Line(String item, Pattern sizes) {}

    record Receipt(long cents) {}

    @RemoteMessage(value = "shop.PlaceOrder", evolving = true)
    record PlaceOrder(String customer, List<Line> lines, Optional<String> coupon) implements Request<Receipt> {}

    @ActorComponent("orders")
    static class Orders {
        @OnCall
        Receipt place(PlaceOrder order) {
            return new Receipt(order.lines().getFirst().sizes().pattern().length());
        }
    }

    static class Codecs {
        @Bean
        Codec<Pattern> patternCodec() {
            return new Codec<>() {
                @Override
                public byte[] encode(Pattern pattern) {
                    return pattern.pattern().getBytes(UTF_8);
                }

                @Override
                public Pattern decode(byte[] bytes) {
                    return Pattern.compile(new String(bytes, UTF_8));
                }
            };
        }
    }

    private static List<String> yaml() throws IOException {
        return ManualTest.blocks(ManualTest.ROOT.resolve("docs/network.md"), "yaml");
    }

    private static ConfigurableApplicationContext start(String name, int registrar, String settings) {
        String own = "\nactor.node.name: %s\nactor.network.cookie: for a test\nactor.network.registrar.port: %d\n"
                .formatted(name, registrar);
        return ExamplesTest.start(settings + own, BillingController.class, Orders.class, Codecs.class);
    }

    @Test
    void twoNodesInFiveMinutes() throws IOException {
        int registrar = Ports.free();
        try (ConfigurableApplicationContext shop = start("shop@localhost", registrar, yaml().getFirst())) {
            BillingController controller = shop.getBean(BillingController.class);
            try (ConfigurableApplicationContext billing = start("billing@localhost", registrar, yaml().getFirst())) {
                assertThat(controller.add(2)).isEqualTo(2);
                assertThat(billing.getBean(Counter.class).add(2)).isEqualTo(4);
                PlaceOrder order =
                        new PlaceOrder("c", List.of(new Line("pen", Pattern.compile("XL"))), Optional.empty());
                assertThat(controller.node().ref("orders", "billing").call(order))
                        .isEqualTo(new Receipt(2));
            }
            assertThatThrownBy(() -> controller.add(2)).isInstanceOf(NoConnectionException.class);
        }
    }

    /** As a hidden node, which binds nothing. It dials nothing either. */
    @Test
    void theRoutesAndTheAllowListsAreValid() throws IOException {
        String settings = yaml().get(1) + yaml().get(3).replace("actor:\n  network:\n", "") + "    mode: hidden\n";
        try (ConfigurableApplicationContext shop = start("shop@localhost", Ports.free(), settings)) {
            assertThat(shop.getBean(ActorNode.class).network().routes()).hasSize(2);
        }
    }

    /** Compiled and not run: it would take the default ports. */
    static ActorNode withoutSpring(String cookie) {
        ActorNode node = ActorNode.builder("shop@localhost")
                .network(NetworkSpec.enabled(cookie))
                .start();
        return node;
    }

    @Test
    void aRemoteSpawn() {
        String month = "May";
        try (TestActor actor = TestActor.of(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                RemoteNode worker = ctx.node().network().node("worker@localhost");
                ActorRef report = worker.spawn(
                        "report", SpawnOptions.defaults().withArgs(month).withLinkToChild(true));
                report.send("begin");
            }
        })) {
            actor.fakeNode("worker");
            actor.start();
            actor.shouldHaveLinked(actor.shouldHaveSpawned("report").value());
        }
    }

    @Test
    void aTestCluster() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode shop = cluster.add("shop");
            SimulatedNode billing = cluster.add("billing");
            billing.probe("payments");
            TestProbe watcher = shop.probe();
            watcher.monitor(shop.node().ref("payments", "billing"));

            cluster.partition(shop, billing);

            assertThat(watcher.expect(Down.class).status().kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
        }
    }
}
