package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.io.Connected;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spring.network.Networks;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The routes are on one node, and their targets on another, which has no web server. */
@ParameterizedClass
@EnumSource(names = {"SERVLET", "REACTIVE"})
class RemoteTargetTest {

    private static ConfigurableApplicationContext front;
    private static ConfigurableApplicationContext back;

    @Parameter
    WebApplicationType stack;

    @BeforeParameterizedClassInvocation
    static void start(WebApplicationType stack) {
        startBack();
        List<String> routes = List.of(
                "path=/desk/{what} target=desk",
                "path=/secure/{what} target=desk",
                "path=/stuck target=stuck timeout=2s",
                "path=/rooms/{room} type=websocket target=room key={room}",
                "path=/rooms/{room} type=sse target=room key={room}",
                "path=/prices type=sse topic=prices-eu");
        front = new SpringApplicationBuilder(WebApp.class)
                .web(stack)
                .properties(Networks.node(
                        "front", "server.port=0", "server.address=127.0.0.1", "actor.node.call-timeout=30s"))
                .properties(IntStream.range(0, routes.size())
                        .boxed()
                        .flatMap(n -> Stream.of((routes.get(n) + " node=back").split(" "))
                                .map(key -> "actor.web.routes[" + n + "]." + key))
                        .toArray(String[]::new))
                .run();
        WebTestBase.port = front.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    @SuppressWarnings("unchecked")
    private static void startBack() {
        back = new SpringApplicationBuilder(WebApp.class)
                .web(WebApplicationType.NONE)
                .properties(Networks.node("back", "actor.node.io-memory=4MB"))
                .run();
        WebTestBase.journal = back.getBean("journal", BlockingQueue.class);
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        front.close();
        back.close();
    }

    private static HttpResponse<String> post(String path, String body) {
        return WebTestBase.send(WebTestBase.request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    @Test
    void anHttpRequestIsAnsweredByTheOtherNodeWithNoTypeRegistered() {
        long before = back.getBean(ActorNode.class).stats().messages();
        String echo = WebTestBase.send(WebTestBase.request("/secure/echo?q=1")
                        .header("X-Tag", "t")
                        .header("Authorization", WebTestBase.basic("ada")))
                .body();
        HttpResponse<String> text = post("/desk/text", "żółć");
        HttpResponse<String> json = post("/desk/json", "{\"item\":\"pen\",\"count\":2}");

        assertThat(echo).isEqualTo("[\"GET\",\"/secure/echo\",{\"q\":[\"1\"]},[\"t\"],\"ada\",\"127.0.0.1\"]");
        assertThat(List.of(text.statusCode(), text.body(), text.headers().firstValue("X-Made")))
                .containsExactly(201, "żółć", Optional.of("yes"));
        assertThat(json.body()).isEqualTo("{\"item\":\"pen\",\"count\":2}");
        assertThat(json.headers().allValues("Content-Type")).containsExactly("application/json");
        WebTestBase.eventually(
                () -> assertThat(back.getBean(ActorNode.class).stats().messages() - before)
                        .isGreaterThanOrEqualTo(3));
    }

    @ParameterizedTest
    @CsvSource({"nothing, 204", "json, 400", "reject, 422", "declared, 422", "status, 410", "denied, 401", "crash, 500"
    })
    void aFailureThereHasTheStatusThatItWouldHaveHere(String what, int status) {
        HttpResponse<String> response = post("/desk/" + what, "{");

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body()).doesNotContain("hush");
    }

    @Test
    void aWebSocketsTargetGetsConnectedThenItsMessagesInOrderThenOneDisconnected() {
        WebTestBase.Client client = new WebTestBase.Client("/rooms/one");
        ActorRef connection = WebTestBase.connected("one").connection();
        assertThat(client.next()).isEqualTo("welcome to one, nobody");

        IntStream.range(0, 50)
                .forEach(n -> client.socket.sendText("line " + n, true).join());
        client.socket.sendBinary(ByteBuffer.wrap(new byte[] {7}), true).join();
        IntStream.range(0, 50).forEach(n -> assertThat(client.next()).isEqualTo("line " + n));
        assertThat(client.next()).isEqualTo(ByteBuffer.wrap(new byte[] {7}));
        connection.send(new WebActors.Order("pen", 1));
        assertThat(client.next()).isEqualTo("{\"item\":\"pen\",\"count\":1}");
        client.socket.sendClose(4_000, "bye").join();

        assertThat(WebTestBase.endOf(connection).reason()).isEqualTo("closed with 4000: bye");
    }

    @Test
    void theTargetCanRefuseAClientOrCloseItAfterWhatItHasSent() {
        assertThat(WebTestBase.send(WebTestBase.request("/rooms/reject").header("Accept", "text/event-stream"))
                        .statusCode())
                .isEqualTo(422);
        BlockingQueue<String> lines = WebTestBase.stream(WebTestBase.request("/rooms/two"));
        ActorRef connection = WebTestBase.connected("two").connection();

        connection.send(SseEvent.of("last").withName("news"));
        back.getBean(ActorNode.class).exit(connection, ExitStatus.NORMAL);

        assertThat(WebTestBase.event(lines)).containsExactly("data: welcome to two, nobody");
        assertThat(WebTestBase.event(lines)).containsExactly("event: news", "data: last");
        assertThat(WebTestBase.take(lines)).isEqualTo("end");
        assertThat(WebTestBase.endOf(connection)).isEqualTo(ExitStatus.NORMAL);
    }

    @Test
    void anActorOnOneNodePushesToAWebSocketClientOfAnother() {
        BlockingQueue<Object> connections = new LinkedBlockingQueue<>();
        ActorNode pusher = back.getBean(ActorNode.class);
        ActorRef remote = pusher.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ActorRef connection = ((Connected) message).connection();
                connections.add(connection.address().node());
                connection.send("pushed for " + ((Connected) message).info().path());
                connection.send(new WebSocketClose(4_001, "done"));
            }
        });
        ActorNode web = front.getBean(ActorNode.class);
        web.spawn(
                () -> new Actor() {
                    @Override
                    public void onStart(ActorContext ctx) {
                        front.getBean(WebRoutes.class).add(ctx, WebRoute.to(WebRoute.Type.WEBSOCKET, "/push", "door"));
                    }

                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        if (message instanceof Connected) {
                            web.ref(remote.address()).send(message);
                        }
                    }
                },
                SpawnOptions.named("door"));

        WebTestBase.Client client = new WebTestBase.Client("/push");

        assertThat(List.of(client.next(), client.next())).containsExactly("pushed for /push", "close 4001 done");
        assertThat(connections).containsExactly("front@localhost");
    }

    @Test
    void aTopicOfTheOtherNodeIsStreamed() {
        BlockingQueue<String> lines = WebTestBase.stream(WebTestBase.request("/prices"));

        back.getBean(ActorNode.class).ref("ticker").call("42", Object.class);

        assertThat(WebTestBase.event(lines)).contains("data: 42");
    }

    @Test
    void aBodyCountsOnTheTargetsNodeUntilItsCallHasTimedOut() {
        front.getBean(ActorNode.class).network().connect("back");
        ActorNode other = back.getBean(ActorNode.class);
        IoMemory memory = NodeSpi.of(other).ioMemory();
        ActorRef stuck = other.spawn(() -> new Actor() {}, SpawnOptions.named("stuck"));
        other.signal(stuck, ProcessSignal.PAUSE);
        HttpRequest post = WebTestBase.request("/stuck")
                .POST(HttpRequest.BodyPublishers.ofByteArray(new byte[1_500_000]))
                .build();

        var waiting = WebTestBase.CLIENT.sendAsync(post, HttpResponse.BodyHandlers.discarding());

        WebTestBase.eventually(() -> assertThat(memory.used()).isGreaterThan(1_500_000));
        assertThat(waiting.join().statusCode()).isEqualTo(504);
        WebTestBase.eventually(() -> assertThat(memory.used()).isZero());
        other.kill(stuck);
    }

    @Test
    void aRequestForWhichTheTargetsNodeHasNoMemoryGets503() {
        String body = "x".repeat(1_000_000);
        IoAccount others = NodeSpi.of(back.getBean(ActorNode.class)).ioMemory().open("others", () -> {});
        others.addUnhandled(3 << 20);
        try {
            assertThat(post("/desk/text", body).statusCode()).isEqualTo(503);
        } finally {
            others.removeUnhandled(3 << 20);
            others.close();
        }

        assertThat(post("/desk/text", body).body()).isEqualTo(body);
    }

    @Test
    void aWebSocketMessageWaitsForRoomOnTheTargetsNodeAndCountsThereUntilItIsHandled() {
        ActorNode other = back.getBean(ActorNode.class);
        IoMemory memory = NodeSpi.of(other).ioMemory();
        WebTestBase.Client client = new WebTestBase.Client("/rooms/counted");
        ActorRef connection = WebTestBase.connected("counted").connection();
        client.next();
        ActorRef room = other.ref("room").forKey("counted");
        other.signal(room, ProcessSignal.PAUSE);
        IoAccount others = memory.open("others", () -> {});
        others.addUnhandled(3 << 20);
        others.close();
        long refused = memory.refusedCount();
        String text = "x".repeat(100_000);

        client.socket.sendText(text, true).join();
        client.socket.sendText("next", true).join();
        WebTestBase.eventually(() -> assertThat(memory.refusedCount()).isGreaterThan(refused));
        others.removeUnhandled(3 << 20);
        WebTestBase.eventually(() -> assertThat(memory.used()).isGreaterThanOrEqualTo(100_000));
        other.signal(room, ProcessSignal.RESUME);

        assertThat(List.of(client.next(), client.next())).containsExactly(text, "next");
        WebTestBase.eventually(() -> assertThat(memory.used()).isZero());
        client.socket.sendClose(1_000, "").join();
        WebTestBase.endOf(connection);
    }

    @Test
    void whenTheConnectionIsLostBothEndsAreToldAndWhileTheNodeIsDownRequestsGet503() {
        WebTestBase.Client client = new WebTestBase.Client("/rooms/three");
        ActorRef connection = WebTestBase.connected("three").connection();
        client.next();

        front.getBean(ActorNode.class).network().node("back").disconnect();

        assertThat(client.next()).isEqualTo("close 1011");
        assertThat(WebTestBase.endOf(connection).kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
        back.close();
        try {
            assertThat(Stream.of("/desk/text", "/rooms/four", "/prices")
                            .map(path -> WebTestBase.send(
                                            WebTestBase.request(path).header("Accept", "text/event-stream"))
                                    .statusCode()))
                    .containsOnly(503);
        } finally {
            startBack();
        }
    }
}
