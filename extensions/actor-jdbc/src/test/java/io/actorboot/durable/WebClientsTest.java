package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.testing.Database;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A durable actor that stores something when a client connects. */
class WebClientsTest {

    @ParameterizedTest
    @ValueSource(strings = {"", "group=visitors/{id}"})
    void itGetsConnectedOnceAndThenTheClientsMessages(String group) throws Exception {
        Stream<String> route = Stream.of("path=/visit/{id}", "type=websocket", "target=museum", "key={id}", group)
                .filter(key -> !key.isEmpty())
                .map(key -> "actor.web.routes[0]." + key);
        Stream<String> server =
                Stream.of("spring.main.web-application-type=servlet", "server.address=127.0.0.1", "server.port=0");
        try (Application application = new Application(
                        Database.H2.url(Database.H2.create()),
                        Museum.class,
                        Stream.concat(route, server).toArray(String[]::new));
                HttpClient http = HttpClient.newHttpClient()) {
            String port = application.context.getEnvironment().getProperty("local.server.port");
            WebSocket client = http.newWebSocketBuilder()
                    .buildAsync(URI.create("ws://127.0.0.1:" + port + "/visit/louvre"), new WebSocket.Listener() {})
                    .get(30, TimeUnit.SECONDS);

            client.sendText("hello", true).join();
            client.sendClose(1000, "").join();

            try {
                eventually(() ->
                        assertThat(application.stored("louvre")).isEqualTo("{\"log\":[\"came\",\"hello\",\"left\"]}"));
            } finally {
                http.shutdownNow();
            }
        }
    }

    @ActorComponent(name = "museum", instances = Instances.PER_KEY)
    static class Museum {
        @Durable
        List<String> log = new ArrayList<>();

        @OnMessage
        void enter(Connected client) {
            log.add("came");
        }

        @OnMessage
        void hear(TextReceived message) {
            log.add(message.text());
        }

        @OnMessage
        void leave(Disconnected client) {
            log.add("left");
        }
    }
}
