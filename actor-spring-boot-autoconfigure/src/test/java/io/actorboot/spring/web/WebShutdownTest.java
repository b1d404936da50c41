package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.actorboot.io.Disconnected;
import io.actorboot.spring.internal.web.WebConnectionRegistry;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@ExtendWith(OutputCaptureExtension.class)
class WebShutdownTest extends WebTestBase {

    @Test
    @Order(1)
    void aClientThatComesDuringTheShutdownGetsAnEmptyStreamSoThatItTriesAgain() {
        WebConnectionRegistry connections = context.getBean(WebConnectionRegistry.class);
        connections.stop();

        HttpResponse<String> response = send(request("/rooms/late").header("Accept", "text/event-stream"));

        connections.start();
        assertThat(List.of(response.statusCode(), response.body().strip())).containsExactly(200, ":");
        assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/event-stream");
    }

    @Test
    @Order(2)
    void stoppingTheContextClosesItsStreamsFirst(CapturedOutput output) {
        try (ConfigurableApplicationContext own = server.application()
                .properties(
                        "actor.web.routes[0].path=/feed",
                        "actor.web.routes[0].type=sse",
                        "actor.web.routes[0].topic=prices-eu")
                .run()) {
            BlockingQueue<String> lines = stream(HttpRequest.newBuilder(
                    URI.create("http://127.0.0.1:" + own.getEnvironment().getProperty("local.server.port") + "/feed")));

            own.stop();

            assertThat(Stream.generate(() -> take(lines))
                            .filter(line -> line.length() > 1)
                            .findFirst())
                    .contains("end");
            assertThat(output).doesNotContain("still running");
        }
    }

    @Test
    void openStreamsAreClosedCleanlyBeforeTheServerWaitsForThem() throws IOException {
        Client socket = new Client("/rooms/a");
        BlockingQueue<String> lines = stream(request("/rooms/b"));
        BlockingQueue<String> prices = stream(request("/prices/eu"));
        socket.next();
        event(lines);
        List<String> logged = new CopyOnWriteArrayList<>();
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                logged.add(event.getFormattedMessage());
            }
        };
        appender.start();
        var boot = ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger("org.springframework.boot");
        boot.setLevel(ch.qos.logback.classic.Level.INFO);
        boot.addAppender(appender);

        context.close();

        boot.detachAppender(appender);
        boot.setLevel(null);
        assertThat(logged).contains("Graceful shutdown complete");
        assertThat(socket.next()).isEqualTo("close 1001");
        assertThat(Stream.of(lines, prices)
                        .map(stream -> Stream.generate(() -> take(stream))
                                .filter(line -> line.length() > 1)
                                .findFirst()
                                .orElseThrow()))
                .containsOnly("end");
        assertThat(journal).filteredOn(Disconnected.class::isInstance).hasSize(2);
    }
}
