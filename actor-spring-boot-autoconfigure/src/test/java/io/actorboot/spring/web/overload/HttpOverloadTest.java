package io.actorboot.spring.web.overload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.spring.web.overload.OverloadApp.Stack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTP clients cannot make the node run out of memory. */
@ParameterizedClass
@EnumSource(names = {"MVC", "WEBFLUX"})
class HttpOverloadTest extends OverloadTestBase {

    @ParameterizedTest
    @ValueSource(ints = {40, 400})
    void eachOfManyLargeUploadsGets200Or503(int clients) throws Exception {
        List<Future<Integer>> uploads = inBackground(clients, any -> upload("/upload", 9_000_000, 2_000_000, false));

        eventually(() -> assertThat(jvm.output()).contains("New work for the route /upload is refused"));

        assertThat(upload("/upload", 1_000, UNTHROTTLED, false)).isEqualTo(200);
        assertThat(resultsOf(uploads)).containsOnly(200, 503);
        assertThat(jvm.output().lines().filter(line -> line.contains("/upload is refused")))
                .hasSizeLessThan(clients / 2);
    }

    @Test
    void eachOfManyUploadsWithoutALengthGets200Or503() throws Exception {
        assertThat(resultsOf(inBackground(40, any -> upload("/upload", 9_000_000, 10_000_000, true))))
                .containsOnly(200, 503);
    }

    @Test
    void uploadsThatStallGiveTheirRoomToOthersAndGet503() throws Exception {
        List<Future<Integer>> stalled = inBackground(5, any -> {
            RawClient client = kept(new RawClient(port, "POST", "/upload", "Content-Length: 9000000"));
            client.sendBody(8_500_000, UNTHROTTLED, false);
            return client.status();
        });
        eventually(() -> assertThat(ask("actor.io.memory.used")).isGreaterThan(42_000_000));

        eventually(() ->
                assertThat(upload("/upload", 9_000_000, UNTHROTTLED, false)).isEqualTo(200));

        assertThat(resultsOf(stalled)).containsOnly(503);
    }

    @Test
    void slowUploadsHoldOnlyWhatTheyHaveSent() throws Exception {
        for (int i = 0; i < 20; i++) {
            kept(new RawClient(port, "POST", "/upload", "Content-Length: 9000000"))
                    .sendBody(100_000, UNTHROTTLED, false);
        }

        eventually(() -> assertThat(ask("actor.io.memory.used")).isBetween(2_000_000L, 3_000_000L));
        assertThat(upload("/upload", 9_000_000, UNTHROTTLED, false)).isEqualTo(200);
        assertThat(download("/report/own")).isEqualTo(OverloadApp.LARGE);
    }

    @Test
    void requestsThatNeverSendTheirBodiesDoNotKeepOthersOut() throws Exception {
        assumeTrue(stack != Stack.MVC, "on MVC, the number of threads limits the waiting requests first");
        long refused = ask("actor.io.refused");
        while (ask("actor.io.refused") == refused) {
            for (int i = 0; i < 200; i++) {
                kept(new RawClient(port, "POST", "/upload", "Content-Length: 1"));
            }
        }

        eventually(() -> assertThat(download("/report/small")).isOne());
    }

    @Test
    void responsesThatBlockWhileTheyAreSerializedDoNotStopOthers() throws Exception {
        assumeTrue(stack == Stack.MVC, "on WebFlux, nothing may block");
        ask("block");
        int cores = Runtime.getRuntime().availableProcessors();
        List<Future<Long>> blocked = inBackground(cores, any -> download("/report/lazy"));
        for (int i = 0; i < cores; i++) {
            jvm.awaitLine("RENDERING");
        }

        assertThat(download("/report/same")).isEqualTo(OverloadApp.LARGE + 1L);

        ask("unblock");
        assertThat(resultsOf(blocked)).allMatch(size -> size > 100_000);
    }

    @Test
    void aBodyCountsUntilItsHandlerIsDoneEvenIfItsCallHasTimedOut() throws Exception {
        ask("block");
        List<Integer> statuses = new ArrayList<>();

        for (int key = 0; key < 40; key++) {
            statuses.add(upload("/blocked/" + key, 9_000_000, UNTHROTTLED, false));
        }

        assertThat(statuses).containsOnly(504, 503);
        assertThat(ask("actor.io.memory.used")).isBetween(9_000_000L, 48 * MB);
        assertThat(upload("/upload", 9_000_000, UNTHROTTLED, false))
                .as("another route")
                .isEqualTo(200);
    }

    /** A query of 3 KB takes a hundred times as much memory when it has been parsed. */
    private static String largeQuery() {
        return IntStream.range(0, 1_000)
                .mapToObj(n -> Integer.toString(n, 36))
                .collect(Collectors.joining("&", "?", ""));
    }

    @Test
    void callsThatHaveTimedOutKeepNeitherBodyNorQueryInAStuckMailbox() throws Exception {
        ask("block");
        String path = "/blocked/one" + largeQuery();
        long before = ask("heap");

        List<List<Integer>> statuses = resultsOf(inBackground(50, any -> {
            List<Integer> own = new ArrayList<>();
            while (own.size() < 12) {
                own.add(upload(path, 300_000, UNTHROTTLED, false));
            }
            return own;
        }));

        assertThat(statuses.stream().flatMap(List::stream)).contains(504).isSubsetOf(504, 503);
        assertThat(ask("actor.io.memory.used")).isLessThan(MB);
        assertThat(ask("heap") - before).isLessThan(25 * MB);
    }

    @Test
    void theQueriesOfWaitingRequestsCount() throws Exception {
        assumeTrue(stack != Stack.MVC, "on MVC, the number of threads limits the waiting requests first");
        ask("block");
        long refused = ask("actor.io.refused");
        String path = "/patient/one" + largeQuery();
        List<RawClient> clients = new ArrayList<>();

        while (clients.size() < 2_500) {
            clients.add(kept(new RawClient(port, "GET", path)));
        }

        eventually(() -> assertThat(ask("actor.io.refused") - refused).isGreaterThan(2_000));
        assertHealthy();
        ask("unblock");
        assertThat(resultsOf(inBackground(clients.size(), n -> clients.get(n).status())))
                .containsOnly(200, 503);
    }

    /** The handler answers with one small object that is large as JSON, or with a new large object each time. */
    @ParameterizedTest
    @ValueSource(strings = {"same", "fresh"})
    void manyClientsFetchTheSameLargeResponseAtOnce(String kind) throws Exception {
        for (int i = 0; i < 100; i++) {
            assertThat(download("/report/small")).isOne();
        }

        assertThat(resultsOf(inBackground(120, any -> download("/report/" + kind))))
                .containsOnly(OverloadApp.LARGE + 1L);
    }

    @Test
    void largeResponsesThatDifferArriveWholeOrAreRefused() throws Exception {
        assertThat(resultsOf(inBackground(150, any -> download("/report/own"))))
                .contains((long) OverloadApp.LARGE)
                .isSubsetOf((long) OverloadApp.LARGE, -1L);
    }

    /** Netty closes a connection that has many requests waiting, so they are sent a few at a time. */
    @Test
    void aClientThatPipelinesRequestsAndReadsNothingIsHeldBackAndItsSmallResponseCounts() throws Exception {
        RawClient client = kept(new RawClient(port, "GET", "/report/page"));
        byte[] requests = "GET /report/page HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"
                .repeat(40)
                .getBytes(UTF_8);

        await().pollInterval(Duration.ofMillis(200))
                .during(Duration.ofSeconds(1))
                .atMost(Duration.ofSeconds(30))
                .until(() -> {
                    boolean isHeldBack = ask("actor.io.memory.used") > 0;
                    client.send(isHeldBack ? new byte[0] : requests);
                    return isHeldBack;
                });

        assertThat(ask("actor.io.memory.used")).isBetween(8_000L, 20_000L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "POST"})
    void clientsThatNeverReadTheirResponsesAreCutOff(String method) throws Exception {
        long cutOff = ask("actor.io.cut.off");
        List<RawClient> deaf = new ArrayList<>();

        while (deaf.size() < 100) {
            deaf.add(kept(new RawClient(port, method, "/report/own", "Content-Length: 0", "Connection: close")));
            assertThat(deaf.getLast().status()).isIn(200, 503);
        }

        eventually(() -> assertThat(download("/report/own")).isEqualTo(OverloadApp.LARGE));
        assertThat(ask("actor.io.cut.off")).isGreaterThan(cutOff);
        assertThat(ask("heap")).isLessThan(160 * MB);
        assertHealthy();
        deaf.getFirst().skipToEnd();
    }
}
