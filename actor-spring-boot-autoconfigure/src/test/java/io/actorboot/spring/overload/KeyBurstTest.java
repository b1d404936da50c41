package io.actorboot.spring.overload;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.testing.SmallHeapJvm;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Bursts of keys in an application with default settings and a small heap. */
@Tag("long")
@Timeout(300)
class KeyBurstTest {
    private final HttpClient http = HttpClient.newHttpClient();
    private SmallHeapJvm application;
    private String port;

    @BeforeEach
    void startApplication() throws Exception {
        application = SmallHeapJvm.start(BurstApplication.class);
        port = application.awaitLine("port ");
    }

    @AfterEach
    void stopApplication() {
        application.close();
        http.close();
        assertThat(application.output().contains("OutOfMemoryError"))
                .as("out of memory")
                .isFalse();
    }

    private int ask(String command) throws Exception {
        application.send(command);
        return Integer.parseInt(application.awaitLine("result "));
    }

    private void assertHealthy() throws Exception {
        HttpRequest health = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/actuator/health"))
                .timeout(Duration.ofSeconds(30))
                .build();
        assertThat(http.send(health, HttpResponse.BodyHandlers.ofString()).body())
                .contains("\"UP\"");
    }

    private void awaitServedWhileOthersAnswer(int keys) throws Exception {
        while (ask("served") < keys) {
            assertThat(ask("other"))
                    .as("answers of another actor on the same database")
                    .isOne();
            assertThat(ask("starts")).as("starts").isLessThan(keys + keys / 10);
            assertHealthy();
            Thread.sleep(500);
        }
    }

    @Test
    void keysThatLoadFromADatabaseAreServedAtItsPaceAndStartAboutOnce() throws Exception {
        assertThat(ask("send loading a 100000")).isEqualTo(100_000);

        assertThat(ask("call loading caller 1"))
                .as("answers of a new key during the burst")
                .isOne();
        awaitServedWhileOthersAnswer(100_000);

        assertThat(application.output().length()).isLessThan(1 << 20);
    }

    @Test
    void tenTimesAsManyKeysAreRefusedInPartAndTheNodeRecovers() throws Exception {
        int accepted = ask("send loading a 1000000");

        assertThat(accepted).isBetween(100_000, 999_999);
        awaitServedWhileOthersAnswer(accepted);
        assertThat(ask("call loading later 100")).isEqualTo(100);
        assertThat(application.output().length()).isLessThan(1 << 20);
    }

    @Test
    void newKeysAreRefusedBeforeTheyExhaustTheHeap() throws Exception {
        int accepted = ask("send plain a 1000000");

        assertThat(accepted).isBetween(200_000, 999_999);
        awaitServedWhileOthersAnswer(accepted);
        assertThat(ask("call plain a 100")).as("answers of keys that exist").isEqualTo(100);
    }

    @Test
    void startsThatOnlySleepAreAllServedWithinTheCallTimeout() throws Exception {
        assertThat(ask("call sleeping warm 2000")).isEqualTo(2_000);

        assertThat(ask("call sleeping a 10000")).isEqualTo(10_000);
    }

    @Test
    void repeatedFailuresAreSummarized() throws Exception {
        assertThat(ask("call failing a 20000")).isZero();
        ask("close");

        assertThat(application.output().length()).isLessThan(1 << 20);
        assertThat(application.output())
                .contains("the database is down for a")
                .contains("more times within 10 s, a process of 'failing' failed to start");
    }

    /** Spring gives the node 25 s to close, and the node logs it if that is not enough. */
    @Test
    void aNodeWithBlockedKeysClosesWithinItsTime() throws Exception {
        assertThat(ask("send blocking a 20000")).isEqualTo(20_000);
        while (ask("served") < 20_000) {
            assertHealthy();
        }

        assertThat(ask("close")).as("processes left").isZero();

        assertThat(application.output()).contains("kills 20000 processes").doesNotContain("has not closed within");
        assertThat(application.output().length()).isLessThan(1 << 20);
    }
}
