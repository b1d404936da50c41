package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.io.Connected;
import io.actorboot.spi.inspect.NodeInspector;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SseTest extends WebTestBase {

    private static BlockingQueue<String> enter(String room) {
        BlockingQueue<String> lines = stream(request("/rooms/" + room).header("Last-Event-ID", "41"));
        assertThat(event(lines)).containsExactly("data: welcome to " + room + ", nobody");
        return lines;
    }

    @Test
    void handshakesThatTimeOutDoNotPileUpInABlockedTarget() {
        ActorRef stuck = node.spawn(() -> new Actor() {}, SpawnOptions.named("stuck-stream"));
        node.signal(stuck, ProcessSignal.PAUSE);
        IntFunction<List<Integer>> connect = count -> Stream.generate(() ->
                        CLIENT.sendAsync(request("/stuck-stream").build(), HttpResponse.BodyHandlers.discarding()))
                .limit(count)
                .toList()
                .stream()
                .map(response -> response.join().statusCode())
                .toList();

        assertThat(connect.apply(64)).containsOnly(504);

        assertThat(connect.apply(32)).contains(503);
        assertThat(NodeInspector.of(node).waitingFor(stuck)).isLessThan(96);
        node.kill(stuck);
    }

    @Test
    void eventsHaveTheirFieldsAndLineBreaksAreSplit() {
        BlockingQueue<String> lines = enter("fields");
        Connected connected = connected("fields");

        connected
                .connection()
                .send(SseEvent.of(new WebActors.Order("thé", 1))
                        .withName("order")
                        .withId("42")
                        .withRetry(Duration.ofSeconds(2)));
        connected.connection().send("a\r\n b\rc\n\nevent: forged");
        node.exit(connected.connection(), ExitStatus.NORMAL);

        assertThat(event(lines))
                .containsExactly("event: order", "id: 42", "retry: 2000", "data: {\"item\":\"thé\",\"count\":1}");
        assertThat(event(lines)).containsExactly("data: a", "data:  b", "data: c", "data: ", "data: event: forged");
        assertThat(take(lines)).isEqualTo("end");
        assertThat(connected.info().lastEventId()).contains("41");
        assertThatIllegalArgumentException().isThrownBy(() -> SseEvent.of("x").withName("a\nb"));
        assertThatIllegalArgumentException().isThrownBy(() -> SseEvent.of("x").withId("a\rb"));
    }

    @Test
    void heartbeatsAreCommentsAndFindADepartedClient() throws IOException {
        ActorRef connection;
        try (Socket socket = raw("GET", "/beating/departs", "Accept: text/event-stream")) {
            assertThat(head(socket)).startsWith("HTTP/1.1 200");
            connection = connected("departs").connection();
            assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
                            .lines()
                            .filter(":"::equals)
                            .limit(3)
                            .count())
                    .isEqualTo(3);
        }

        assertThat(endOf(connection).reason()).isEqualTo("the client has left");
    }

    @Test
    void aClientThatDoesNotReadIsCutOff() throws IOException {
        try (Socket deaf = raw("GET", "/rooms/deaf", "Accept: text/event-stream")) {
            head(deaf);
            ActorRef connection = connected("deaf").connection();

            IntStream.range(0, 500).forEach(n -> connection.send("x".repeat(64_000)));

            assertThat(endOf(connection).reason()).isEqualTo("the client does not read");
            enter("after");
        }
    }

    @Test
    void aTopicsStreamHasIdsResumesAndOutlivesARestartOfTheTopic() {
        BlockingQueue<String> first = stream(request("/prices/eu"));
        Client socket = new Client("/prices/eu");
        Stream.of("a", "b", "c").forEach(price -> node.ref("ticker").call(price, Object.class));
        assertThat(event(first)).endsWith("data: a");
        String id = event(first).getFirst().substring("id: ".length());

        BlockingQueue<String> resumed = stream(request("/prices/eu").header("Last-Event-ID", id));
        node.ref("ticker").call("d", Object.class);
        assertThat(List.of(event(resumed).getLast(), event(resumed).getLast())).containsExactly("data: c", "data: d");
        node.kill(node.ref("ticker"));
        assertThat(take(resumed)).isEqualTo("end");
        node.ref("ticker").call("of the next owner", Object.class);

        assertThat(event(stream(request("/prices/eu").header("Last-Event-ID", id))))
                .endsWith("data: of the next owner");
        assertThat(Stream.generate(socket::next).limit(5)).containsExactly("a", "b", "c", "d", "close 1000");
    }

    @Test
    void aReplayThatIsLargerThanTheClientsBufferCutsNobodyOff() {
        node.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                IntStream.range(0, 500)
                        .forEach(ctx.registerTopic(
                                "history", TopicOptions.defaults().withBuffer(500))::publish);
            }
        });

        BlockingQueue<String> lines = stream(request("/narrow"));

        IntStream.range(0, 500).forEach(n -> assertThat(event(lines)).endsWith("data: " + n));
    }

    @Test
    void theEndOfAVanishedClientNeverTouchesTheNextOnesStream() throws IOException {
        for (int round = 0; round < 300; round++) {
            String room = "relay" + round;
            ActorRef connection;
            try (Socket socket = raw("GET", "/rooms/" + room, "Accept: text/event-stream")) {
                head(socket);
                BufferedReader body =
                        new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
                assertThat(body.lines().filter(line -> line.startsWith("data:")).findFirst())
                        .contains("data: welcome to " + room + ", nobody");
                connection = connected(room).connection();
                socket.setSoLinger(true, 0);
            }
            connection.send("to nobody");
            journal.clear();
        }
    }

    @Test
    void aLastEventIdIsUtf8() throws IOException {
        try (Socket socket = raw("GET", "/rooms/accents", "Accept: text/event-stream", "Last-Event-ID: café-7")) {
            assertThat(head(socket)).startsWith("HTTP/1.1 200");
            assertThat(connected("accents").info().lastEventId()).contains("café-7");
        }
    }

    @Test
    void aClientThatComesBackWhileItsTopicIsAwayGetsAnEmptyStreamAndSoTriesAgain() {
        HttpRequest.Builder request = request("/prices/mars").header("Accept", "text/event-stream");
        assertThat(send(request).statusCode()).isEqualTo(503);

        HttpResponse<String> again = send(request.header("Last-Event-ID", "1-1"));

        assertThat(again.statusCode()).isEqualTo(200);
        assertThat(again.body()).doesNotContain("data");
    }
}
