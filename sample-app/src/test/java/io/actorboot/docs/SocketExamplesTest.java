package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.Framing;
import io.actorboot.io.TextReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.SseClient;
import io.actorboot.net.SseReceived;
import io.actorboot.net.TcpClient;
import io.actorboot.net.TcpListener;
import io.actorboot.net.WebSocketClient;
import io.actorboot.sample.AuctionApplication;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

@Tag("long")
class SocketExamplesTest {

    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    private static ConfigurableApplicationContext start(int block, Class<?> component) throws IOException {
        String settings = ManualTest.blocks(ManualTest.ROOT.resolve("docs/sockets.md"), "yaml")
                .get(block);
        return ExamplesTest.start(settings.replaceAll("700\\d", "0"), component);
    }

    private void run(ApplicationContext context, Consumer<ActorContext> start) {
        context.getBean(ActorNode.class).spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                start.accept(ctx);
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) {
                if (message instanceof TextReceived received) {
                    heard.add(received.text());
                } else if (message instanceof SseReceived event) {
                    heard.add("event " + event.data());
                }
            }
        });
    }

    private static void greet(ActorContext ctx, int port) {
        ActorRef connection = ctx.spawnMeta(TcpClient.to("127.0.0.1", port).withFraming(Framing.lines()));
        connection.send("hello\n");
    }

    @Test
    void aClientTalksToADeclaredServerAndToOneFromCode() throws IOException {
        try (ConfigurableApplicationContext context = start(0, Shouter.class)) {
            run(context, ctx -> {
                ActorRef server = ctx.spawnMeta(TcpListener.on("127.0.0.1", 0)
                        .withFraming(Framing.lines())
                        .withTargets(ctx.node().ref("shouter")));
                int port = server.call(new LocalAddress()).getPort();
                greet(ctx, port);
                greet(ctx, ctx.node().ref("tcp-0").call(new LocalAddress()).getPort());
            });

            await().untilAsserted(() ->
                    assertThat(heard).containsExactlyInAnyOrder("Say something", "HELLO", "Say something", "HELLO"));
        }
    }

    @Test
    void aDatagramComesBack() throws IOException {
        try (ConfigurableApplicationContext context = start(1, Mirror.class);
                DatagramSocket peer = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            DatagramPacket answer = new DatagramPacket(new byte[1], 1);
            peer.setSoTimeout(30_000);

            peer.send(new DatagramPacket(
                    new byte[] {7},
                    1,
                    context.getBean(ActorNode.class).ref("udp-0").call(new LocalAddress())));
            peer.receive(answer);

            assertThat(answer.getData()).containsExactly(7);
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aProgramSorts(CapturedOutput output) {
        try (ConfigurableApplicationContext context = ExamplesTest.start("actor.enabled: true", Sorter.class)) {
            await().untilAsserted(() -> assertThat(output).contains("[pear, apple], with exit code 0"));
            assertThat(context.getBean(ActorNode.class).stats().deadLetters()).isZero();
        }
    }

    @Test
    void theWebClientsBidAndWatchInTheSample() {
        try (ConfigurableApplicationContext sample =
                SpringApplication.run(AuctionApplication.class, "--server.port=0")) {
            String host = "127.0.0.1:" + sample.getEnvironment().getProperty("local.server.port");

            run(sample, ctx -> {
                ctx.spawnMeta(SseClient.to("http://" + host + "/api/auctions/1/events"));
                ActorRef socket = ctx.spawnMeta(WebSocketClient.to("ws://" + host + "/ws/auctions/1")
                        .withHeader("User-Agent", "bidder")
                        .withCompression(true));
                socket.send("{\"bidder\": \"Ada\", \"amount\": 13000}");
            });

            await().untilAsserted(() -> assertThat(heard)
                    .filteredOn(text -> text.contains("\"leader\":\"Ada\""))
                    .hasSize(2)
                    .anyMatch(text -> text.startsWith("event ")));
        }
    }
}
