package io.actorboot.erlang;

import static io.actorboot.net.testing.LoadedNode.ask;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorNode;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.net.testing.SmallHeapJvm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real Erlang nodes and strangers against a node with a heap of 256 MB, which also serves as the epmd. */
@Tag("long")
class OverloadTest {

    private static final String LOADED = "loaded@localhost";
    private static final List<Erl> PEERS = new ArrayList<>();

    private static int epmdPort;
    private static SmallHeapJvm jvm;

    @BeforeAll
    static void startNodes() throws Exception {
        Programs.find("erl");
        epmdPort = Ports.free();
        jvm = SmallHeapJvm.start(Main.class, "" + epmdPort);
        assertThat(ask(jvm, "ping")).isEqualTo("pong");
        while (PEERS.size() < 10) {
            PEERS.add(new Erl("peer" + PEERS.size() + "@localhost", epmdPort));
            assertThat(PEERS.getLast().eval("net_adm:ping('%s')", LOADED)).isEqualTo("pong");
        }
    }

    @AfterAll
    static void stopNodes() {
        PEERS.forEach(Erl::close);
        if (jvm != null) {
            jvm.close();
        }
    }

    @AfterEach
    void theNodeStillServes() {
        assertThat(jvm.output()
                        .lines()
                        .filter(line -> line.contains("OutOfMemoryError"))
                        .limit(3))
                .isEmpty();
        assertThat(PEERS).allSatisfy(OverloadTest::assertIsServed);
    }

    private static void assertIsServed(Erl peer) {
        assertThat(peer.eval("byte_size(gen_server:call({echo, '%s'}, <<0:800000>>, 50000))", LOADED))
                .isEqualTo("100000");
    }

    private static void signal(Erl peer, String signal) {
        Programs.run(List.of("sh", "-c", "kill -" + signal + " " + peer.process.pid()));
    }

    @Test
    void sendsToPeersThatDoNotReadAreRefusedAndAHealthyPeerIsServed() throws Exception {
        List<Erl> stalled = PEERS.subList(1, PEERS.size());
        stalled.forEach(peer -> signal(peer, "STOP"));
        try {
            for (Erl peer : stalled) {
                assertThat(ask(jvm, "flood nobody " + peer.name + " 20000")).isEqualTo("MAILBOX_FULL");
            }

            assertIsServed(PEERS.getFirst());
        } finally {
            stalled.forEach(peer -> signal(peer, "CONT"));
        }
        for (Erl peer : stalled) {
            Awaitility.await()
                    .atMost(Duration.ofSeconds(60))
                    .until(() -> Long.parseLong(ask(jvm, "queued " + peer.name)) < 1_000);
        }
    }

    @Test
    void largeMessagesFromManyPeersAtOnceAllArrive() {
        String callTwice = """
                Shell = self(), Large = binary:copy(<<0:8000>>, 15000),
                [spawn(fun() -> Shell ! (catch gen_server:call({echo, '%s'}, Large, 50000)) end) || _ <- [1, 2]],
                [receive <<0>> -> true; {'EXIT', {Why, _}} -> Why; _ -> false end || _ <- [1, 2]]""";

        PEERS.forEach(peer -> peer.type(callTwice, LOADED));

        assertThat(PEERS.stream().map(Erl::value).toList()).containsOnly("[true,true]");
    }

    @Test
    void strangersTakeOnlyASmallAmountHoweverManyConnect() throws Exception {
        byte[] unfinished = ByteBuffer.allocate(4_000).putShort((short) 4_096).array();
        long before = Long.parseLong(ask(jvm, "memory"));
        List<Socket> strangers = new ArrayList<>();
        try {
            for (int port : List.of(epmdPort, Integer.parseInt(ask(jvm, "port")))) {
                for (int n = 0; n < 3_000; n++) {
                    strangers.add(new Socket(InetAddress.getLoopbackAddress(), port));
                    catchThrowable(() -> strangers.getLast().getOutputStream().write(unfinished));
                }
            }

            assertThat(Long.parseLong(ask(jvm, "memory")) - before).isLessThan(16 << 20);
        } finally {
            for (Socket stranger : strangers) {
                stranger.close();
            }
        }
    }

    static final class Main {
        public static void main(String[] port) throws IOException {
            ActorNode.Builder builder = ActorNode.builder(LOADED);
            ErlangSpec.of(Erl.COOKIE).withEpmdPort(Integer.parseInt(port[0])).addTo(builder);
            LoadedNode.serve(builder.start());
        }
    }
}
