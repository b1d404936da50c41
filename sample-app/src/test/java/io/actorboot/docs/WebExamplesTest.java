package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs the examples of the manual's pages on the web and on meta-processes. */
class WebExamplesTest {

    private final HttpClient http = HttpClient.newHttpClient();
    private final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();

    private static String settingsOf(String page) throws IOException {
        return ManualTest.blocks(ManualTest.ROOT.resolve("docs/" + page), "yaml")
                .getFirst();
    }

    private static URI uri(ConfigurableApplicationContext context, String scheme, String path) {
        return URI.create(scheme + "://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
    }

    private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private Object next() throws InterruptedException {
        return heard.poll(20, TimeUnit.SECONDS);
    }

    @AfterEach
    void close() {
        http.shutdownNow();
    }

    @Test
    void http() throws Exception {
        try (var context =
                ExamplesTest.start(settingsOf("http.md"), Notes.class, TallyActor.class, TallyController.class)) {
            HttpRequest.Builder notes = HttpRequest.newBuilder(uri(context, "http", "/notes"));
            HttpRequest.Builder tally = HttpRequest.newBuilder(uri(context, "http", "/tally?amount=2"));

            assertThat(send(notes.POST(HttpRequest.BodyPublishers.ofString("{\"text\": \"tea\"}")))
                            .statusCode())
                    .isEqualTo(201);
            assertThat(send(notes.GET()).body()).isEqualTo("[{\"text\":\"tea\"}]");
            assertThat(send(tally.POST(HttpRequest.BodyPublishers.noBody())).body())
                    .isEqualTo("2");
        }
    }

    @Test
    void streams() throws Exception {
        try (var context = ExamplesTest.start(settingsOf("streams.md"), ChatRoom.class, Ticker.class)) {
            WebSocket socket = http.newWebSocketBuilder()
                    .buildAsync(uri(context, "ws", "/ws/chat/tea"), new WebSocket.Listener() {
                        @Override
                        public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
                            heard.add(text.toString());
                            from.request(1);
                            return null;
                        }
                    })
                    .join();
            socket.sendText("hello", true).join();
            context.getBean(ActorNode.class).ref("ticker").send(new Ticker.Price("TEA", 250));
            Stream<String> prices = http.send(
                            HttpRequest.newBuilder(uri(context, "http", "/sse/prices"))
                                    .build(),
                            HttpResponse.BodyHandlers.ofLines())
                    .body();

            assertThat(List.of(next(), next())).containsExactly("You are number 1", "hello");
            assertThat(prices.filter(line -> line.startsWith("data:")).findFirst())
                    .contains("data: {\"symbol\":\"TEA\",\"cents\":250}");
        }
    }

    @Test
    void metaProcesses() throws Exception {
        BufferedReader input = new BufferedReader(new StringReader("one\ntwo"));
        try (ActorNode node = ActorNode.start("demo")) {
            node.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    ctx.spawnMeta(new Lines(input));
                }

                @Override
                public void onMessage(ActorContext ctx, Object line) {
                    heard.add(line);
                }
            });

            assertThat(List.of(next(), next())).containsExactly("one", "two");
        }
    }
}
