package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.actorboot.io.Disconnected;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class WebShutdownTest extends WebTestBase {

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
