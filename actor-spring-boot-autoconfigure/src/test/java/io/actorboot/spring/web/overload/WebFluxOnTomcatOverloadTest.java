package io.actorboot.spring.web.overload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** WebFlux also runs on a servlet container, where it has none of Netty's means. */
@ParameterizedClass
@EnumSource(names = "WEBFLUX_ON_TOMCAT")
class WebFluxOnTomcatOverloadTest extends OverloadTestBase {

    @Test
    void eachOfManyLargeUploadsGets200Or503() throws Exception {
        assertThat(resultsOf(inBackground(40, any -> upload("/upload", 9_000_000, 10_000_000, false))))
                .containsOnly(200, 503);
    }

    @Test
    void manyClientsFetchTheSameLargeResponseAtOnce() throws Exception {
        assertThat(resultsOf(inBackground(80, any -> download("/report/same")))).containsOnly(OverloadApp.LARGE + 1L);
    }

    @Test
    void clientsOfATopicThatStopReadingAreCutOffAndAReadingClientMissesNothing() throws Exception {
        Queue<Integer> received = readQuotes("/feed");
        long files = ask("files");
        for (int i = 0; i < 100; i++) {
            assertThat(kept(RawClient.sse(port, "/feed")).status()).isEqualTo(200);
        }

        ask("publish 100");

        eventually(() -> assertThat(ask("actor.connections route /feed")).isLessThanOrEqualTo(1));
        List<Integer> published = IntStream.range(0, (int) ask("stop")).boxed().toList();
        eventually(() -> assertThat(List.copyOf(received)).isEqualTo(published));
        await("the sockets are closed before Tomcat's write time-out")
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(() -> assertThat(ask("files")).isLessThan(files + 10));
    }

    @Test
    void messagesForABlockedTargetWaitAtTheirClientAndNoneIsLost() throws Exception {
        RawClient client = webSocket("/rooms/blocked");
        ask("block");

        for (int i = 0; i < 40; i++) {
            client.send(RawClient.frame(RawClient.BINARY, new byte[1_000 + i]));
        }

        eventually(() -> assertThat(ask("actor.io.memory.used")).isBetween(16_000L, 30_000L));
        ask("unblock");
        for (int i = 0; i < 40; i++) {
            assertThat(client.receiveText()).isEqualTo(String.valueOf(1_000 + i));
        }
        client.sendText("own");
        assertThat(client.receiveText().length()).isEqualTo(300_000);
    }
}
