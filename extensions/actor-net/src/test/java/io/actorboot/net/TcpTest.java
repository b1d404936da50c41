package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.EndOfData;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.Framing;
import io.actorboot.io.StderrReceived;
import io.actorboot.io.TextReceived;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.LiveHeap;
import io.actorboot.testing.Puppet;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TcpTest extends SocketTestBase {

    private static final TcpListener ANY = TcpListener.on(HOST, 0);

    @Test
    void aClientBecomesAConnectionThatIsReadWrittenAndInspected() throws IOException {
        ActorRef listener = spawn(ANY.withFraming(Framing.lines()).withTag("front"));
        Socket client = dial(listener);

        Connected connected = (Connected) owner.next();
        ActorRef connection = connected.connection();
        assertThat(connected.info().remoteAddress()).contains((InetSocketAddress) client.getLocalSocketAddress());
        assertThat(connected.info().localAddress()).contains(listener.call(new LocalAddress()));
        assertThat(connected.info().tag()).contains("front");
        write(client, "héllo\r\n");
        assertThat(owner.next()).isEqualTo(new TextReceived(connection, "héllo"));
        connection.send("a");
        assertThat(connection.call(new byte[] {'b'}, Boolean.class)).isTrue();
        assertThat(read(client, 2)).isEqualTo("ab");
        assertThat(inspected(connection))
                .containsAllEntriesOf(Map.of(
                        "bytesIn",
                        "8",
                        "bytesOut",
                        "2",
                        "remote",
                        HOST + ":" + client.getLocalPort(),
                        "local",
                        HOST + ":" + client.getPort()));

        client.close();
        assertThat(disconnected().isNormal()).isTrue();
        eventually(() -> assertThat(node.inspect(listener))
                .containsEntry("connections", "0")
                .containsEntry("accepted", "1"));
    }

    @Test
    void aClientThatHasFinishedSendingStillGetsEveryAnswer() throws IOException {
        Socket client = dial(spawn(ANY.withFraming(Framing.lines()).withTargets(node.spawn(Echo::new))));
        String lines = IntStream.range(0, 20_000).mapToObj(n -> n + "\n").collect(Collectors.joining());

        write(client, lines + "last");
        client.shutdownOutput();

        assertThat(read(client, Integer.MAX_VALUE)).isEqualTo(lines + "last\n");
    }

    @Test
    void aClientThatSendsNothingStillGetsASlowGreeting() throws IOException {
        Gate gate = gate();
        Socket client = dial(spawn(ANY.withTargets(node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) throws Exception {
                if (message instanceof Connected connected) {
                    gate.pass();
                    connected.connection().send("hello");
                }
            }
        }))));
        client.shutdownOutput();
        gate.awaitArrival();

        client.setSoTimeout(200);
        assertThatThrownBy(() -> read(client, 1)).isInstanceOf(SocketTimeoutException.class);
        gate.open();

        assertThat(read(patient(client), 10)).isEqualTo("hello");
    }

    @Test
    void connectionsGoToTheTargetsInTurnAndCloseWithTheirProcess() throws IOException {
        List<Puppet> targets = List.of(puppet(), puppet());
        ActorRef listener = spawn(ANY.withTargets(targets.get(0).ref, targets.get(1).ref));
        List<Socket> clients = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            clients.add(dial(listener));
            assertThat(targets.get(i % 2).next()).isInstanceOf(Connected.class);
        }

        targets.get(0).ref.send(Puppet.crash("planned"));
        node.exit(listener, ExitStatus.NORMAL);

        assertClosed(clients.get(0));
        assertClosed(clients.get(2));
        write(clients.get(1), "x");
        assertThat(targets.get(1).next()).isInstanceOf(BytesReceived.class);
    }

    @Test
    void inAPoolAConnectionStaysWithOneWorker() throws IOException {
        ActorRef pool = node.spawn(PoolSpec.of(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        if (message instanceof TextReceived in) {
                            in.connection().send(ctx.self() + "\n");
                        }
                    }
                },
                3));
        ActorRef listener = spawn(ANY.withFraming(Framing.lines()).withTargets(pool));
        Set<String> workers = new HashSet<>();
        for (int i = 0; i < 6; i++) {
            Socket client = dial(listener);
            write(client, "?\n".repeat(50));
            client.shutdownOutput();
            List<String> answers = read(client, Integer.MAX_VALUE).lines().toList();
            assertThat(answers).hasSize(50).containsOnly(answers.getFirst());
            workers.add(answers.getFirst());
        }
        assertThat(workers).hasSizeGreaterThan(1);
    }

    @Test
    void aClientPastTheLimitOrWithNoTargetIsClosedAndCounted() throws IOException {
        ActorRef listener = spawn(ANY.withMaxConnections(1));
        Socket first = dial(listener);
        connected();

        assertClosed(dial(listener));
        assertThat(count(listener, "refused")).isOne();
        assertThat(logged("the limit of 1 connections")).hasSize(1);
        first.close();
        disconnected();
        eventually(() -> assertThat(count(listener, "connections")).isZero());
        dial(listener);
        connected();

        assertClosed(dial(spawn(ANY.withTargets(node.ref("nobody")))));
        assertThat(logged("A connection is refused")).anyMatch(line -> line.contains("nobody"));
    }

    @Test
    void aTargetThatRefusesAClientHearsNoMoreOfIt() throws IOException {
        Puppet strict = new Puppet() {
            @Override
            public void onMessage(ActorContext ctx, Object message) throws Exception {
                super.onMessage(ctx, message);
                if (message instanceof Connected connected) {

                    connected.connection().send("no");
                    throw new CallRejectedException("not you");
                }
            }
        };
        strict.ref = node.spawn(() -> strict);
        Socket client = dial(spawn(ANY.withTargets(strict.ref)));

        write(client, "let me in");

        assertThat(read(client, 10)).isEqualTo("no");
        assertThat(strict.seen()).singleElement().isInstanceOf(Connected.class);
    }

    @Test
    void anOversizedFrameClosesOnlyItsConnection() throws IOException {
        ActorRef listener = spawn(ANY.withFraming(Framing.lengthPrefixed(4)));
        Socket good = dial(listener);
        ActorRef connection = connected();
        Socket bad = dial(listener);
        connected();

        new DataOutputStream(bad.getOutputStream()).writeInt(Integer.MAX_VALUE);

        assertThat(disconnected().reason()).contains("over the limit of 16777216 bytes");
        assertClosed(bad);
        good.getOutputStream().write(new byte[] {0, 0, 0, 1, 9});
        assertThat(((BytesReceived) owner.next()).bytes()).containsExactly(9);
        connection.send(new byte[] {7, 8});
        assertThat(good.getInputStream().readNBytes(6)).containsExactly(0, 0, 0, 2, 7, 8);
    }

    @Test
    void aPeerThatFloodsIsReadOnlyAsFastAsItIsHandled() throws IOException {
        Socket client = dial(spawn(ANY.withFraming(Framing.lines())));
        ActorRef connection = connected();
        Gate gate = block(owner.ref);
        long before = LiveHeap.bytes();

        long stalledAt = awaitStall(flood(client, "x\n".repeat(10_000).getBytes(UTF_8)));

        assertThat(stalledAt).isLessThan(50 << 20);
        assertThat(info(owner.ref).mailboxSize()).isLessThanOrEqualTo(1_024);
        assertThat(LiveHeap.bytes() - before).isLessThan(4 << 20);
        connection.send("still written");
        assertThat(read(client, 13)).isEqualTo("still written");
        gate.open();
        eventually(() -> assertThat(owner.received.size()).isGreaterThan(200_000));
        node.kill(owner.ref);
        assertClosed(client);
    }

    @Test
    void aPeerThatNeverReadsIsStillReadAndThenCutOff() throws IOException {
        ActorRef listener = spawn(ANY.withWriteBuffer(8 << 20));
        Socket client = dial(listener);
        ActorRef connection = connected();
        long before = LiveHeap.bytes();
        while (count(connection, "waitingBytes") < 4 << 20) {
            connection.send(new byte[100_000]);
            // An inspection overtakes messages, so the count would lag behind what has been sent.
            eventually(() -> assertThat(info(connection).mailboxSize()).isZero());
        }

        write(client, "x");
        assertThat(owner.next()).isInstanceOf(BytesReceived.class);
        IntStream.range(0, 300).forEach(n -> connection.send(new byte[100_000]));

        assertThat(disconnected().reason()).contains("does not read");
        eventually(() -> assertThat(count(listener, "connections")).isZero());
        exitOf(connection); // Its last messages become dead letters after the Disconnected.
        deadLetters.clear();
        assertThat(LiveHeap.bytes() - before).isLessThan(4 << 20);
    }

    @Test
    void whatWasSentBeforeTheCloseArrivesEvenIfThePeerIsStillSending() throws IOException {
        Socket client = dial(spawn(ANY));
        ActorRef connection = connected();
        block(owner.ref);
        awaitStall(flood(client, new byte[10_000]));

        connection.send(new byte[3_000_000]);
        node.exit(connection, ExitStatus.NORMAL);

        assertThat(client.getInputStream().readAllBytes()).hasSize(3_000_000);
    }

    @Test
    void aResetAndAFrameThatIsCutShortAreFailures() throws IOException {
        ActorRef listener = spawn(ANY.withFraming(Framing.fixed(4)));
        Socket reset = dial(listener);
        connected();
        reset.setSoLinger(true, 0);
        reset.close();
        assertThat(disconnected().toString()).contains("FAILED", "reset");

        try (Socket hasty = dial(listener)) {
            write(hasty, "ab");
        }
        connected();
        assertThat(disconnected().reason()).contains("in the middle of a frame");
    }

    @Test
    void aClientIsLikeAnAcceptedConnectionAndCanCloseOneDirection() throws IOException {
        ServerSocket server = server();
        ActorRef connection =
                spawn(TcpClient.to("localhost", server.getLocalPort()).withFraming(Framing.lengthPrefixed(2)));
        Socket peer = patient(server.accept());
        assertThat(connected()).isEqualTo(connection);

        connection.send("hello");
        connection.send(new EndOfData());
        assertThat(new DataInputStream(peer.getInputStream()).readUTF()).isEqualTo("hello");
        assertThat(peer.getInputStream().read()).isEqualTo(-1);
        assertThatThrownBy(() -> connection.call("more", Boolean.class))
                .hasMessageContaining("nothing more can be written");
        new DataOutputStream(peer.getOutputStream()).writeUTF("bye");
        peer.close();

        assertThat(((BytesReceived) owner.next()).bytes()).asString().isEqualTo("bye");
        assertThat(disconnected().isNormal()).isTrue();
    }

    @Test
    void theMessagesOfAProgramCrossToAnotherNodeWithTheirExitCode() {
        ActorNode there = another(newName(), builder -> new OverTcp(spec -> spec).prepare(builder));
        ActorNode here = another(newName(), builder -> new OverTcp(spec -> spec).prepare(builder));
        there.spawn(Puppet::new, SpawnOptions.named("echo"));
        here.network().addRoute(Nets.routeTo(there));
        ActorRef echo = here.ref("echo", there.name());
        spawn(ExternalProgram.of("sh", "-c", "echo oops >&2; exit 3"));
        connected();

        assertThat(echo.call(owner.next(), StderrReceived.class).text()).isEqualTo("oops");
        assertThat(echo.call(owner.next(), Disconnected.class).exitCode()).hasValue(3);
        assertThat(echo.call(new EndOfData(), EndOfData.class)).isEqualTo(new EndOfData());
    }

    @Test
    void aClientWhoseNamedTargetHasGoneCloses() throws IOException {
        ServerSocket server = server();
        Puppet target = puppet();
        spawn(TcpClient.to(HOST, server.getLocalPort()).withTarget(target.ref));
        Socket peer = patient(server.accept());
        assertThat(target.next()).isInstanceOf(Connected.class);

        node.kill(target.ref);
        assertClosed(peer);
        assertThat(deadLetters).isEmpty();
        spawn(TcpClient.to(HOST, server.getLocalPort()).withTarget(node.ref("nobody")));
        assertClosed(patient(server.accept()));
        assertThat(deadLetters).singleElement().matches(letter -> letter.message() instanceof Connected);
    }

    @Test
    void aWriteThatFailsWhileReadingIsPausedIsAFailure() throws IOException {
        ActorRef listener = spawn(ANY.withFraming(Framing.lines()));
        Socket client = dial(listener);
        ActorRef connection = connected();
        Gate gate = block(owner.ref);
        write(client, "x\n".repeat(2_000) + "half a li");
        eventually(() -> assertThat(info(owner.ref).mailboxSize()).isGreaterThan(1_000));
        client.setSoLinger(true, 0);
        client.close();

        eventually(() -> assertThatThrownBy(() -> connection.call("anybody?", Boolean.class))
                .hasMessageContaining("could not be written"));
        gate.open();

        Object last = Stream.generate(owner::next)
                .dropWhile(new TextReceived(connection, "x")::equals)
                .findFirst()
                .orElseThrow();
        assertThat(((Disconnected) last).status().toString()).contains("FAILED", "writing has failed");
    }

    @Test
    @Tag("long")
    void afterTheCloseASlowReaderGetsAllAndOneThatHasStoppedIsCutOff() throws IOException {
        ActorRef listener = spawn(ANY);
        Socket stopped = dial(listener);
        ActorRef first = connected();
        Socket slow = dial(listener);
        for (ActorRef connection : List.of(first, connected())) {
            connection.send(new byte[40 << 20]);
            node.exit(connection, ExitStatus.NORMAL);
        }

        AtomicLong read = new AtomicLong();
        await().pollInSameThread()
                .atMost(Duration.ofMinutes(1))
                .until(() -> read.addAndGet(slow.getInputStream().readNBytes(100_000).length) > 0
                        && !logged("has stopped reading").isEmpty());

        assertThat(read.get() + slow.getInputStream().readAllBytes().length).isEqualTo(40 << 20);
        assertThat(stopped.getInputStream().readAllBytes().length).isLessThan(40 << 20);
        assertThat(logged("has stopped reading")).hasSize(1);
    }

    @Test
    void aServerThatIsShutDownClosesItsConnections() throws IOException {
        Puppet target = puppet();
        ActorRef listener = spawn(ANY.withTargets(target.ref));
        Socket client = dial(listener);
        ActorRef connection = ((Connected) target.next()).connection();

        node.exit(listener, ExitStatus.SHUTDOWN);

        assertThat(target.next()).isEqualTo(new Disconnected(connection, ExitStatus.SHUTDOWN));
        assertClosed(client);
    }

    @RepeatedTest(10)
    void aFloodDoesNotKeepAClosingNodeFromDraining() throws IOException {
        start(builder -> builder.drainTimeout(Duration.ofMinutes(2)));
        owner = puppet();
        Socket client = dial(spawn(ANY.withFraming(Framing.fixed(8))));
        flood(client, new byte[80_000]);
        eventually(() -> assertThat(owner.received).hasSizeGreaterThan(10_000));

        within(CompletableFuture.runAsync(node::close));

        assertThat(deadLetters).isEmpty();
    }

    @Test
    void keepAliveBytesFollowAQuietTime() throws IOException {
        useManualTime();
        owner = puppet();
        Socket client = dial(spawn(ANY.withKeepAliveBytes(new byte[] {'.'}, Duration.ofSeconds(30))));
        connected();
        ServerSocket server = server();
        spawn(TcpClient.to(HOST, server.getLocalPort()).withKeepAliveBytes(new byte[] {'!'}, Duration.ofSeconds(30)));

        time.advance(Duration.ofSeconds(30));

        assertThat(read(client, 1)).isEqualTo(".");
        assertThat(read(patient(server.accept()), 1)).isEqualTo("!");
    }

    @Test
    void aFailureToBindOrConnectThrowsItsCauseAndAFreedPortCanBeTakenAtOnce() throws IOException {
        ActorRef listener = spawn(ANY);
        int port = portOf(listener);
        assertThat(refused(TcpListener.on(HOST, port))).hasMessageContainingAll(HOST + ":" + port, "in use");
        assertThat(refused(ANY.withTargets(node.ref("echo", "other@localhost"))))
                .hasMessageContaining("on another node");

        for (int i = 0; i < 30; i++) {
            CompletableFuture<ExitStatus> gone = node.whenExited(listener);
            node.exit(listener, ExitStatus.NORMAL);
            within(gone);
            assertThat(refused(TcpClient.to(HOST, port)))
                    .hasMessageContainingAll("could not connect to " + HOST + ":" + port, "refused");
            listener = spawn(TcpListener.on(HOST, port));
        }
        assertThat(owner.seen()).isEmpty();
        assertThatThrownBy(() -> TcpListener.on(HOST, 70_000)).hasMessageContaining("0 to 65535");
        assertThatThrownBy(() -> ANY.withKeepAlive(Duration.ofMillis(10))).hasMessageContaining("whole seconds");
    }

    @Test
    void manyConnectionsThatComeAndGoLeaveNothing() throws Exception {
        ActorRef listener = spawn(ANY.withTargets(node.spawn(PoolSpec.of(Echo::new, 4))));
        int port = portOf(listener);
        long processes = node.stats().processes();
        try (ExecutorService clients = Executors.newFixedThreadPool(16)) {
            for (Future<?> done : clients.invokeAll(IntStream.range(0, 1_500)
                    .<Callable<Object>>mapToObj(n -> () -> {
                        try (Socket client = new Socket(HOST, port)) {
                            client.setSoLinger(n % 3 == 0, 0);
                            write(client, "ping");
                            return n % 2 == 0 ? assertThat(read(client, 4)).isEqualTo("ping") : n;
                        }
                    })
                    .toList())) {
                done.get();
            }
        }

        eventually(() -> assertThat(count(listener, "connections")).isZero());
        eventually(() -> assertThat(node.stats().processes()).isEqualTo(processes));
    }
}
