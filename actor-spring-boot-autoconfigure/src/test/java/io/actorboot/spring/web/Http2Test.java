package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Iterator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The requests of HTTP/2 share one socket, and have their own flow control. */
class Http2Test {

    private final HttpClient client = HttpClient.newHttpClient();
    private int port;

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofSeconds(20));
    }

    private HttpResponse<String> post(String body) throws Exception {
        HttpRequest post = request("/desk/text")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        return client.send(post, HttpResponse.BodyHandlers.ofString());
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void largeMessagesArriveAndARefusalLeavesTheOtherStreamsOpen(WebApplicationType stack) throws Exception {
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(WebApp.class)
                .web(stack)
                .properties("server.port=0", "server.address=127.0.0.1", "server.http2.enabled=true")
                .properties("server.shutdown=immediate", "actor.node.io-memory=8MB")
                .properties("actor.web.routes[0].path=/desk/{what}", "actor.web.routes[0].target=desk")
                .properties("actor.web.routes[1].path=/prices", "actor.web.routes[1].type=sse")
                .properties("actor.web.routes[1].topic=prices-eu")
                .run()) {
            port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
            ActorNode node = context.getBean(ActorNode.class);
            IoMemory memory = NodeSpi.of(node).ioMemory();
            String large = "x".repeat(1_000_000);
            client.send(request("/desk/user").build(), HttpResponse.BodyHandlers.discarding()); // upgrades
            var stream = client.send(request("/prices").build(), HttpResponse.BodyHandlers.ofLines());
            Iterator<String> events =
                    stream.body().filter(line -> line.startsWith("data:")).iterator();

            IoAccount others = memory.open("others", () -> {});
            others.addUnhandled(6 << 20);
            assertThat(post(large).statusCode()).isEqualTo(503);
            others.removeUnhandled(6 << 20);
            node.ref("ticker").call(large, Object.class);

            assertThat(stream.version()).isEqualTo(HttpClient.Version.HTTP_2);
            assertThat(events.next().equals("data: " + large)).isTrue();
            assertThat(post(large).body().equals(large)).isTrue();
            WebTestBase.eventually(() -> assertThat(memory.used()).isZero());
        } finally {
            client.shutdownNow();
        }
    }
}
