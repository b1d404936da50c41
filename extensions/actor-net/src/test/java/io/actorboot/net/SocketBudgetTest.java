package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Disconnected;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.Framing;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.io.ReadQuota;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Sockets and programs on a node whose memory budget is 1 MB. */
class SocketBudgetTest extends SocketTestBase {

    private static final int BUDGET = 1 << 20;
    private static final TcpListener FRAMES = TcpListener.on(HOST, 0).withFraming(Framing.lengthPrefixed(4));

    private IoMemory memory;

    @BeforeEach
    void startWithASmallBudget() {
        start(builder -> builder.ioMemory(BUDGET));
        owner = puppet();
        memory = NodeSpi.of(node).ioMemory();
    }

    private static byte[] frameOf(int size) {
        byte[] frame = new byte[4 + size];
        new Random(size).nextBytes(frame);
        return ByteBuffer.wrap(frame).putInt(size).array();
    }

    private IoAccount useUpTheBudget() {
        IoAccount others = memory.open("others", () -> {});
        others.addUnhandled(2 * BUDGET);
        others.close();
        return others;
    }

    @Test
    void aFrameCountsFromItsFirstBytesUntilItIsHandled() throws IOException {
        Socket peer = dial(spawn(FRAMES));
        ActorRef connection = connected();
        Gate blocked = block(owner.ref);
        byte[] frame = frameOf(200_000);

        peer.getOutputStream().write(frame, 0, 50_000);
        eventually(() -> assertThat(memory.used()).isBetween(50_000L, 100_000L));
        peer.getOutputStream().write(frame, 50_000, frame.length - 50_000);
        peer.close();
        eventually(() -> assertThat(count(connection, "bytesIn")).isEqualTo(frame.length));
        eventually(() -> assertThat(memory.used()).isBetween(200_000L, 202_000L));
        blocked.open();

        assertThat(owner.next()).isInstanceOf(BytesReceived.class);
        assertThat(disconnected().isNormal()).isTrue();
        eventually(() -> assertThat(List.of(memory.used(), memory.overhead())).containsOnly(0L));
    }

    @Test
    void framesThatAreLargerThanTheBudgetAllArriveWhole() throws IOException {
        ActorRef listener = spawn(FRAMES);
        List<Socket> peers = new ArrayList<>();
        while (peers.size() < 10) {
            peers.add(dial(listener));
            connected();
        }
        byte[] frame = frameOf(2 * BUDGET);

        for (Socket peer : peers) {
            inBackground(() -> catchThrowable(() -> peer.getOutputStream().write(frame)));
        }

        for (int n = 0; n < peers.size(); n++) {
            assertThat(ByteBuffer.wrap(((BytesReceived) owner.next()).bytes()))
                    .isEqualTo(ByteBuffer.wrap(frame, 4, 2 * BUDGET));
        }
        eventually(() -> assertThat(memory.used()).isZero());
    }

    @Test
    void whileTheBudgetIsUsedUpSmallFramesPassAndALargeFrameWaitsForRoom() throws IOException {
        Socket peer = dial(spawn(FRAMES));
        ActorRef connection = connected();
        IoAccount others = useUpTheBudget();

        for (int n = 0; n < 100; n++) {
            peer.getOutputStream().write(frameOf(200));
            assertThat(((BytesReceived) owner.next()).bytes()).hasSize(200);
        }
        peer.getOutputStream().write(frameOf(50_000));
        eventually(() ->
                assertThat(count(connection, "bytesIn")).isBetween(100 * 204L + 1, 100 * 204L + ReadQuota.ALLOWANCE));
        assertThat(owner.received).isEmpty();
        others.removeUnhandled(2 * BUDGET);

        assertThat(((BytesReceived) owner.next()).bytes()).hasSize(50_000);
        assertThat(count(connection, "bytesIn")).isEqualTo(100 * 204 + 50_004);
    }

    @Test
    void aPeerThatDoesNotReadIsCutOffWithAStatusThatSaysWhy() throws IOException {
        dial(spawn(FRAMES));

        assertWritesEndIn(connected());
    }

    @Test
    void aPeerThatIsCutOffBeforeItsTargetHasAcceptedItEndsWithAStatusThatSaysWhy() throws Exception {
        ActorRef listener = spawn(FRAMES);
        int port = portOf(listener);
        Gate busy = block(owner.ref);
        Socket peer = patient(closing(new Socket(HOST, port)));
        eventually(() -> assertThat(info(owner.ref).mailboxSize()).isOne()); // the offer of the connection
        assertThat(memory.overhead()).isPositive();

        cutOffEveryone();
        assertClosed(peer);
        busy.open();

        connected();
        assertThat(disconnected().reason()).contains("actor.node.io-memory");
        assertThat(memory.overhead()).isZero();
    }

    @Test
    void aPeerThatIsCutOffGetsAStreamWithoutAHole() throws Exception {
        ActorRef listener = spawn(TcpListener.on(HOST, 0));
        for (int round = 0; round < 30; round++) {
            DataInputStream peer =
                    new DataInputStream(new BufferedInputStream(dial(listener).getInputStream()));
            ActorRef connection = connected();
            for (int n = 0; n < 2_000; n++) {
                connection.send(
                        ByteBuffer.allocate(n % 10 == 0 ? 70_000 : 4).putInt(n).array());
                if (n == 100 + round) {
                    inBackground(() -> catchThrowable(this::cutOffEveryone));
                }
            }

            Throwable end = catchThrowable(() -> {
                for (int n = 0; ; n++) {
                    assertThat(peer.readInt()).isEqualTo(n);
                    peer.readFully(new byte[n % 10 == 0 ? 69_996 : 0]);
                }
            });
            assertThat(end).isInstanceOfAny(EOFException.class, SocketException.class);
            disconnected();
        }
    }

    /** Does to each account what the budget does to a client that has fallen behind. */
    private void cutOffEveryone() throws ReflectiveOperationException {
        Field accounts = IoMemory.class.getDeclaredField("accounts");
        accounts.setAccessible(true);
        for (Object account : List.copyOf((Set<?>) accounts.get(memory))) {
            ((IoAccount) account).setPartial(Runtime.getRuntime().maxMemory());
        }
        memory.finishCutOffs();
    }

    @Test
    void aProgramThatDoesNotReadIsCutOffWithAStatusThatSaysWhy() {
        spawn(ExternalProgram.of("sleep", "600"));

        assertWritesEndIn(connected());
    }

    @Test
    void aFilterWhoseInputFillsTheBudgetCanStillWriteItsOutput() {
        spawn(ExternalProgram.of("cat").withFraming(Framing.lines()));
        String line = "x".repeat(5_000);

        connected().send((line + "\n").repeat(400));

        for (int n = 0; n < 400; n++) {
            assertThat(owner.next())
                    .isInstanceOfSatisfying(
                            TextReceived.class, in -> assertThat(in.text()).isEqualTo(line));
        }
        assertThat(memory.cutOffCount()).isZero();
    }

    @Test
    void aProgramIsNotCutOffBecauseItsTargetIsBusyWhenItConnects() {
        start(builder -> BuilderSpi.of(builder.ioMemory(BUDGET)).timeSource(time));
        owner = puppet();
        memory = NodeSpi.of(node).ioMemory();
        Puppet target = puppet();
        Gate busy = block(target.ref);
        spawn(ExternalProgram.of("sh", "-c", "printf '%20000s' x; read never")
                .withFraming(Framing.lines())
                .withTarget(target.ref));
        eventually(() -> assertThat(memory.used()).isGreaterThan(8_000));
        CompletableFuture<Boolean> swept = new CompletableFuture<>();
        IoAccount stalled = memory.open("stalled", () -> swept.complete(true));
        stalled.setPartial(50_000);
        useUpTheBudget();

        eventually(() -> {
            time.advance(Duration.ofSeconds(1));
            assertThat(swept).isDone();
        });

        assertThat(memory.cutOffCount()).isOne();
        busy.open();
    }

    /** The writes stay below the connection's own limit of 16 MB. */
    private void assertWritesEndIn(ActorRef connection) {
        List<CompletableFuture<Boolean>> writes = new ArrayList<>();
        while (writes.size() < 150) {
            writes.add(connection.callAsync(frameOf(100_000 + writes.size()), Boolean.class));
        }

        assertThat(((Disconnected) owner.next()).status().reason())
                .contains("does not keep up", "actor.node.io-memory");
        eventually(() -> assertThat(writes).allMatch(CompletableFuture::isDone));
        assertThat(writes.getLast()).isCompletedExceptionally();
        eventually(() -> assertThat(List.of(memory.used(), memory.overhead())).containsOnly(0L));
    }

    @Test
    void whatIsStillWrittenAfterTheCloseCountsUntilThePeerHasIt() throws IOException {
        Socket peer = dial(spawn(TcpListener.on(HOST, 0)));
        ActorRef connection = connected();

        connection.send(new byte[12 << 20]);
        node.exit(connection, ExitStatus.NORMAL);
        disconnected();

        assertThat(memory.used()).isGreaterThan(BUDGET);
        assertThat(peer.getInputStream().readAllBytes()).hasSize(12 << 20);
        eventually(() -> assertThat(memory.used()).isZero());
    }

    @Test
    void aLargeDatagramIsDroppedAndCountedWhileTheBudgetIsUsedUp() throws IOException {
        ActorRef socket = spawn(UdpSocket.on(HOST, 0));
        DatagramSocket peer = closing(new DatagramSocket());
        IoAccount others = useUpTheBudget();

        for (int size : new int[] {5_000, 50}) {
            peer.send(new DatagramPacket(new byte[size], size, InetAddress.getByName(HOST), portOf(socket)));
        }

        assertThat(((DatagramReceived) owner.next()).bytes()).hasSize(50);
        assertThat(count(socket, "dropped")).isEqualTo(1);
        others.removeUnhandled(2 * BUDGET);
        eventually(() -> assertThat(memory.used()).isZero());
    }

    @Test
    void aListenerRefusesConnectionsForWhichThereIsNoRoom() throws IOException {
        ActorRef listener = spawn(FRAMES);
        IoAccount others = memory.open("others", () -> {});
        others.setOverhead(memory.overheadLimit());

        assertClosed(dial(listener));
        assertThat(count(listener, "refused")).isEqualTo(1);

        others.close();
        dial(listener);
        assertThat(connected()).isNotNull();
    }

    @Test
    void aBroadcastThatIsLargerThanTheBudgetForAllPeersTogetherReachesEachOfThem() throws IOException {
        ActorRef listener = spawn(TcpListener.on(HOST, 0));
        List<Socket> peers = new ArrayList<>();
        List<ActorRef> connections = new ArrayList<>();
        while (peers.size() < 8) {
            peers.add(dial(listener));
            connections.add(connected());
        }
        byte[] message = frameOf(300_000);

        for (int n = 0; n < 30; n++) {
            connections.forEach(connection -> connection.send(message));
        }

        for (Socket peer : peers) {
            for (int n = 0; n < 30; n++) {
                assertThat(ByteBuffer.wrap(peer.getInputStream().readNBytes(message.length)))
                        .isEqualTo(ByteBuffer.wrap(message));
            }
        }
        assertThat(memory.cutOffCount()).isZero();
    }

    @Test
    void aBlockedTargetIsOfferedOnlyOneConnectionAtATimeAfterManyHaveTimedOut() throws IOException {
        start(builder -> BuilderSpi.of(builder).timeSource(time));
        owner = puppet();
        ActorRef listener = spawn(FRAMES);
        Gate blocked = block(owner.ref);
        for (int n = 0; n < 256; n++) {
            dial(listener);
        }
        eventually(() -> {
            time.advance(Duration.ofSeconds(5));
            assertThat(count(listener, "refused")).isEqualTo(256);
        });

        dial(listener);
        dial(listener);
        eventually(() -> assertThat(count(listener, "refused")).isEqualTo(257));
        blocked.open();

        assertThat(connected()).isNotNull();
        eventually(() -> assertThat(count(listener, "accepted")).isEqualTo(1));
    }
}
