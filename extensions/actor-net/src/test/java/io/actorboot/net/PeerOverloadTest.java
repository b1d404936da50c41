package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.SmallHeapJvm;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Tls;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Strangers and many other nodes against the ports of a node with a heap of 256 MB. */
@Tag("long")
class PeerOverloadTest extends SmallHeapTestBase {

    private static final String LOADED = "loaded@localhost";

    private final int registrarPort = Ports.free();
    private final int tlsPort = Ports.free();
    private int peerCount;

    @Override
    SmallHeapJvm startJvm() {
        return SmallHeapJvm.start(Main.class, "" + registrarPort, "" + tlsPort);
    }

    @Override
    void assertRecovered() throws Exception {
        ask("reset");
        eventually(() -> assertThat(number("memory")).isLessThan(100 * MB));
        assertServes(connectedPeer(number("port")), 4 * MB);
        closePeers();
    }

    /** The heartbeat is slow, so that a peer behind a cut proxy stays connected for the whole test. */
    private static NetworkSpec withSlowHeartbeat(NetworkSpec spec) {
        return spec.withHeartbeat(Duration.ofMinutes(5), 3);
    }

    private ActorNode connectedPeer(int port) {
        return peer(Nets.spec(), NodeRoute.matching(LOADED).withPort(port));
    }

    private ActorNode peer(NetworkSpec spec, NodeRoute route) {
        ActorNode peer = ActorNode.builder("peer" + ++peerCount + "@localhost")
                .network(withSlowHeartbeat(spec))
                .start();
        closing(peer::closeNow);
        peer.spawn(Echo::new, SpawnOptions.named("echo"));
        peer.network().addRoute(route);
        peer.network().connect(LOADED);
        return peer;
    }

    private void assertServes(ActorNode peer, int size) throws Exception {
        assertThat(ask("ping")).isEqualTo("pong");
        assertThat(ask("call " + peer.name() + " " + size)).isEqualTo("" + size);
        assertThat(peer.ref("echo", LOADED).call(new byte[size], byte[].class)).hasSize(size);
    }

    private TcpProxy proxy() throws Exception {
        int port = number("port");
        return closing(new TcpProxy(0, () -> port));
    }

    @ParameterizedTest
    @CsvSource({"10, 20000, 4000000", "10, 15000000, 100000", "40, 300, 100000"})
    void sendsToPeersThatDoNotReadAreRefusedAndAHealthyPeerIsServed(int count, int size, int healthySize)
            throws Exception {
        ActorNode healthy = connectedPeer(number("port"));
        TcpProxy proxy = proxy();
        List<ActorNode> stalled = new ArrayList<>();
        while (stalled.size() < count) {
            stalled.add(connectedPeer(proxy.port()));
        }
        proxy.cut();

        for (int round = 0; round < 3; round++) {
            for (ActorNode peer : stalled) {
                assertThat(ask("flood echo " + peer.name() + " " + size)).isEqualTo("MAILBOX_FULL");
            }
        }

        assertServes(healthy, healthySize);
        assertThat(number("memory")).isLessThan(150 * MB);
        assertThat(output()).doesNotContain("it does not read what it asks for");
    }

    @Test
    void largeMessagesFromManyPeersAtOnceAllArrive() throws Exception {
        List<TcpProxy> proxies = new ArrayList<>();
        List<ActorNode> peers = new ArrayList<>();
        while (peers.size() < 24) {
            proxies.add(proxy());
            peers.add(connectedPeer(proxies.getLast().port()));
        }
        proxies.forEach(TcpProxy::cut);
        List<Object> large = List.of("x".repeat(12 * MB), new byte[15 * MB]);
        List<CompletableFuture<byte[]>> answers = peers.stream()
                .map(peer -> peer.ref("echo", LOADED)
                        .withTimeout(PATIENCE)
                        .callAsync(large.get(peers.indexOf(peer) % 2), byte[].class))
                .toList();

        proxies.forEach(TcpProxy::heal);

        assertThat(results(answers)).allMatch(answer -> answer.length == 1);
    }

    @Test
    void largeMessagesFromManyPeersThroughOneRelayAndFromTheRelayAllArrive() throws Exception {
        ActorNode relay = peer(
                Nets.spec().withFlags(Nets.with(Flag.RELAY)),
                NodeRoute.matching(LOADED).withPort(number("port")));
        List<ActorNode> senders = new ArrayList<>();
        while (senders.size() < 20) {
            senders.add(peer(Nets.spec(), NodeRoute.matching(LOADED).withRelay(relay.name())));
        }
        senders.addAll(List.of(relay, relay));
        byte[] large = new byte[15 * MB];

        List<CompletableFuture<byte[]>> answers = senders.stream()
                .map(sender -> sender.ref("echo", LOADED).withTimeout(PATIENCE).callAsync(large, byte[].class))
                .toList();

        assertThat(results(answers)).allMatch(answer -> answer.length == 1);
    }

    @Test
    void clientsThatFillTheBudgetDoNotStopTheTrafficBetweenNodes() throws Exception {
        ActorNode peer = connectedPeer(number("port"));
        int port = number("listen blocked frames");
        List<Socket> clients = new ArrayList<>();
        while (clients.size() < 40) {
            clients.add(dial(port));
        }
        eventually(() -> assertThat(number("connections")).isEqualTo(40));
        byte[] frame = ByteBuffer.allocate(4 + 9 * MB).putInt(9 * MB).array();
        clients.forEach(client -> SocketTestBase.flood(client, frame));
        eventually(() -> assertThat(number("used")).isGreaterThan(48 * MB));

        assertServes(peer, 4 * MB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "tls", "registrar"})
    void strangersTakeOnlyASmallAmountHoweverManyConnect(String kind) throws Exception {
        int port = kind.equals("plain") ? number("port") : kind.equals("tls") ? tlsPort : registrarPort;
        byte[] unfinished = kind.equals("tls")
                ? ListenerOverloadTest.unfinishedHello()
                : ByteBuffer.allocate(1_100)
                        .putInt(kind.equals("plain") ? 2_000 << 8 | 1 : 1_200)
                        .array();
        long before = number("memory");
        long most = before;

        for (int n = 1; n <= 5_000; n++) {
            Socket stranger = dial(port);
            catchThrowable(() -> stranger.getOutputStream().write(unfinished));
            most = n % 1_000 == 0 ? Math.max(most, number("memory")) : most;
        }

        System.out.println("Bytes for 5,000 strangers: " + (most - before));
        assertThat(most - before).isLessThan(32 * MB);
        assertServes(connectedPeer(number("port")), KB);
    }

    private static final class Echo implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return request;
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {}
    }

    static final class Main {
        public static void main(String[] ports) throws IOException {
            NetworkSpec spec = NetworkSpec.enabled(Nets.COOKIE)
                    .withRegistrar(EmbeddedRegistrar.onPort(Integer.parseInt(ports[0])))
                    .withAcceptor(Acceptor.onPort(0))
                    .withAcceptor(Acceptor.onPort(Integer.parseInt(ports[1])).withTls(Tls.selfSigned()));
            LoadedNode.serve(
                    ActorNode.builder(LOADED).network(withSlowHeartbeat(spec)).start());
        }
    }
}
