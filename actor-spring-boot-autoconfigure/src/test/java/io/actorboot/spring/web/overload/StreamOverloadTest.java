package io.actorboot.spring.web.overload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** WebSocket and SSE clients cannot make the node run out of memory. */
@ParameterizedClass
@EnumSource(names = {"MVC", "WEBFLUX"})
class StreamOverloadTest extends OverloadTestBase {

    private static final byte[] MEGABYTE = RawClient.frame(RawClient.BINARY, new byte[1_000_000]);

    private static List<Integer> upTo(long count) {
        return IntStream.range(0, (int) count).boxed().toList();
    }

    private static void assertServed(RawClient client) throws IOException {
        client.sendText("hello");
        assertThat(client.receiveText()).isEqualTo("hello");
    }

    @ParameterizedTest
    @CsvSource({"100, 25", "1000, 25", "100, 250"})
    void clientsOfATopicThatStopReadingAreCutOffAndAReadingClientMissesNothing(int clients, int rate) throws Exception {
        Queue<Integer> received = readQuotes("/feed");
        List<RawClient> stalled = new ArrayList<>();
        for (int i = 0; i < clients; i++) {
            stalled.add(kept(RawClient.sse(port, "/feed")));
            assertThat(stalled.getLast().status()).isEqualTo(200);
        }

        ask("publish " + rate);

        eventually(() -> {
            assertHealthy();
            assertThat(ask("actor.connections route /feed")).isLessThanOrEqualTo(1);
        });
        long published = ask("stop");
        eventually(() -> assertThat(List.copyOf(received)).isEqualTo(upTo(published)));
        stalled.getFirst().skipToEnd();

        assertThat(jvm.output())
                .containsPattern("A client of .*/feed .* is cut off")
                .doesNotContainPattern("Dead letter .*: Disconnected");
    }

    @Test
    void aReplayThatIsLargerThanTheBudgetReachesAReadingClientAndCostsLittleForOthers() throws Exception {
        for (int i = 0; i < 20; i++) {
            assertThat(kept(RawClient.sse(port, "/history")).status()).isEqualTo(200);
        }

        Queue<Integer> received = readQuotes("/history");

        eventually(() -> assertThat(List.copyOf(received)).isEqualTo(upTo(OverloadApp.REPLAYED)));
        assertThat(ask("actor.io.memory.used")).isLessThan(16 * MB);
    }

    @Test
    void aLargeBroadcastReachesEveryClientThatReads() throws Exception {
        List<RawClient> clients = webSockets(80, "/rooms/broadcast");
        CRC32 expected = new CRC32();
        expected.update(OverloadApp.LARGE_TEXT.getBytes(UTF_8));

        clients.getFirst().sendText("same");

        assertThat(resultsOf(inBackground(clients.size(), n -> {
                    CheckedOutputStream message = new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32());
                    clients.get(n).receive(message);
                    return message.getChecksum().getValue();
                })))
                .containsOnly(expected.getValue());
    }

    @Test
    void clientsThatDoNotReadTheirOwnMessagesAreCutOffBeforeOneThatReads() throws Exception {
        List<RawClient> deaf = webSockets(100, "/rooms/own");
        RawClient reader = webSocket("/rooms/own");
        long cutOff = ask("actor.io.cut.off");

        for (int round = 0; round < 30; round++) {
            reader.sendText("own");
            assertThat(reader.receiveText().length()).isEqualTo(300_000);
        }

        assertThat(ask("actor.io.cut.off") - cutOff).isGreaterThan(50);
        deaf.getFirst().skipToEnd();
    }

    @Test
    void messagesForClientsWhoseHandshakesAreNotDoneCount() throws Exception {
        ask("block");
        long before = ask("actor.io.cut.off") + ask("actor.io.refused");

        for (int i = 0; i < 100; i++) {
            kept(RawClient.webSocket(port, "/rooms/early" + i));
        }

        eventually(() -> assertThat(ask("actor.io.cut.off") + ask("actor.io.refused") - before)
                .isGreaterThan(70));
        assertHealthy();
    }

    @ParameterizedTest
    @ValueSource(strings = {"large", "record"})
    void clientsThatEachAskTheirOwnActorForALargeMessageAndDoNotReadItAreCutOff(String command) throws Exception {
        List<RawClient> deaf = new ArrayList<>();
        while (deaf.size() < 200) {
            deaf.add(webSocket("/rooms/own" + deaf.size()));
        }
        long cutOff = ask("actor.io.cut.off");

        for (RawClient client : deaf) {
            client.sendText(command);
        }

        eventually(() -> assertThat(ask("actor.io.cut.off") - cutOff).isGreaterThan(150));
        assertHealthy();
    }

    @Test
    void aClientThatIsSentMoreThanCanBeEncodedIsCutOff() throws Exception {
        RawClient client = webSocket("/rooms/flood");

        client.sendText("flood");

        client.skipToEnd();
        eventually(() -> assertThat(jvm.output()).containsPattern("A client of .*/rooms/.* is cut off"));
    }

    @Test
    void aClientThatIsSentAFewLargeMessagesAndManySmallOnesAtOnceGetsThemAll() throws Exception {
        RawClient client = webSocket("/rooms/snapshot");

        client.sendText("snapshot");

        for (int i = 0; i < 2_016; i++) {
            assertThat(client.receiveText()).hasSize(i < 16 ? 100_001 : 6);
        }
    }

    @Test
    void aClientThatHasBegunItsNextMessageDoesNotKeepTheBufferOfItsLastOne() throws Exception {
        byte[] andOneByteMore = Arrays.copyOf(MEGABYTE, MEGABYTE.length + 15);
        System.arraycopy(MEGABYTE, 0, andOneByteMore, MEGABYTE.length, 15);
        long before = ask("heap") + ask("direct");

        for (RawClient client : webSockets(150, "/rooms/next")) {
            client.send(andOneByteMore);
            assertThat(client.receiveText()).isEqualTo("1000000");
        }

        assertThat(ask("heap") + ask("direct") - before).isLessThan(60 * MB);
    }

    @Test
    void manyClientsThatSendLargeMessagesAtOnceDoNotWaitForEachOtherForEver() throws Exception {
        List<RawClient> clients = webSockets(300, "/rooms/large");
        byte[] first = RawClient.frame(RawClient.FIRST_FRAGMENT, new byte[300_000]);
        byte[] last = RawClient.frame(RawClient.LAST_FRAGMENT, new byte[700_000]);
        List<Future<Boolean>> begun = inBackground(clients.size(), n -> {
            clients.get(n).send(first);
            return true;
        });
        eventually(() -> assertThat(ask("actor.io.memory.used")).isGreaterThanOrEqualTo(48 * MB));

        List<Future<String>> answers = inBackground(clients.size(), n -> {
            begun.get(n).get();
            clients.get(n).send(last);
            return clients.get(n).receiveText();
        });

        assertThat(resultsOf(answers)).containsOnly("1000000");
    }

    @Test
    void clientsThatStopInTheMiddleOfAMessageAreCutOff() throws Exception {
        RawClient healthy = webSocket("/rooms/partial");
        List<RawClient> stalled = webSockets(150, "/rooms/partial");
        byte[] mostOfAFrame = Arrays.copyOf(MEGABYTE, 900_000);
        byte[] fragment = RawClient.frame(RawClient.FIRST_FRAGMENT, new byte[900_000]);
        long cutOff = ask("actor.io.cut.off");

        inBackground(stalled.size(), n -> {
            stalled.get(n).send(n % 2 == 0 ? mostOfAFrame : fragment);
            return true;
        });

        eventually(() -> {
            assertHealthy();
            assertServed(healthy);
            assertThat(ask("actor.io.cut.off") - cutOff).isGreaterThan(90);
        });
        healthy.send(MEGABYTE);
        assertThat(healthy.receiveText()).isEqualTo("1000000");
    }

    @Test
    void messagesForABlockedTargetWaitAtTheirClientsAndNoneIsLost() throws Exception {
        RawClient healthy = webSocket("/rooms/free");
        List<RawClient> clients = webSockets(40, "/rooms/blocked");
        ask("block");

        List<Future<Boolean>> sending = inBackground(clients.size(), n -> {
            for (int i = 0; i < 10; i++) {
                clients.get(n).send(MEGABYTE);
            }
            for (int i = 0; i < 10; i++) {
                assertThat(clients.get(n).receiveText()).isEqualTo("1000000");
            }
            return true;
        });

        eventually(() -> assertThat(jvm.output()).contains("Reading from the route /rooms/{room} is paused"));
        eventually(() -> assertThat(ask("actor.io.memory.used")).isGreaterThan(32 * MB));
        assertServed(healthy);
        assertThat(ask("actor.io.memory.used")).isLessThan(64 * MB);
        ask("unblock");
        resultsOf(sending);
    }

    @Test
    void compressedMessagesCountAsTheyAreInflated() throws Exception {
        List<RawClient> clients = webSockets(30, "/packed/blocked-packed");
        Deflater deflater = new Deflater(9, true);
        deflater.setInput(new byte[1_000_000]);
        byte[] packed = new byte[5_000];
        int length = deflater.deflate(packed, 0, packed.length, Deflater.SYNC_FLUSH) - 4;
        ByteArrayOutputStream burst = new ByteArrayOutputStream();
        for (int i = 0; i < 15; i++) {
            burst.write(RawClient.frame(RawClient.BINARY | RawClient.COMPRESSED, Arrays.copyOf(packed, length)));
        }
        ask("block");

        for (RawClient client : clients) {
            client.send(burst.toByteArray());
        }

        eventually(() -> assertThat(jvm.output()).contains("Reading from the route /packed/{room} is paused"));
        assertHealthy();
        assertThat(ask("heap")).isLessThan(160 * MB);
        ask("unblock");
        for (RawClient client : clients) {
            for (int i = 0; i < 15; i++) {
                client.receive(OutputStream.nullOutputStream());
            }
        }
    }

    @Test
    void pongsDoNotPileUpForAClientThatDoesNotRead() throws Exception {
        RawClient client = webSocket("/rooms/pings");
        ByteArrayOutputStream pings = new ByteArrayOutputStream();
        for (int i = 0; i < 1_000; i++) {
            pings.write(RawClient.frame(RawClient.PING, new byte[125]));
        }
        long before = ask("heap");

        // Tomcat stops reading when it cannot write a pong, so this may never finish.
        Future<Boolean> sending = inBackground(1, any -> {
                    for (int i = 0; i < 400; i++) {
                        client.send(pings.toByteArray());
                    }
                    return true;
                })
                .getFirst();
        if (stack == OverloadApp.Stack.WEBFLUX) {
            sending.get();
        }

        assertThat(ask("heap") - before).isLessThan(8 * MB);
        assertServed(webSocket("/rooms/pings"));
    }

    @Test
    void idleConnectionsAreRefusedBeforeTheyFillTheHeap() throws Exception {
        long before = ask("heap");
        List<RawClient> idle = new ArrayList<>();

        do {
            idle.add(kept(RawClient.webSocket(port, "/rooms/idle")));
        } while (idle.getLast().status() == 101);

        assertThat(idle.size()).isGreaterThan(1_000);
        assertThat(ask("heap") - before).isLessThan(ask("actor.io.overhead.limit"));
        eventually(() -> assertThat(jvm.output()).contains("New clients of the route /rooms/{room} are refused"));
        assertServed(idle.get(idle.size() - 2));
        assertThat(resultsOf(inBackground(5, any -> upload("/upload", 9_000_000, 20_000_000, false))))
                .contains(200);
        for (RawClient client : idle) {
            client.close();
        }
        eventually(() -> assertThat(webSocket("/rooms/idle")).isNotNull());
    }
}
