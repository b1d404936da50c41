package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class UdpTest extends SocketTestBase {

    private static final UdpSocket ANY = UdpSocket.on(HOST, 0);

    private DatagramSocket peerOf(ActorRef socket) throws IOException {
        DatagramSocket peer = closing(new DatagramSocket(0, InetAddress.getByName(HOST)));
        peer.setSoTimeout(30_000);
        peer.connect(socket.call(new LocalAddress()));
        return peer;
    }

    private static byte[] receive(DatagramSocket peer) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[70_000], 70_000);
        peer.receive(packet);
        return Arrays.copyOf(packet.getData(), packet.getLength());
    }

    @Test
    void wholeDatagramsComeWithTheirSenderAndGoToAnyAddress() throws IOException {
        ActorRef socket = spawn(ANY);
        DatagramSocket peer = peerOf(socket);
        DatagramSocket other = peerOf(socket);
        peer.disconnect(); // otherwise the JDK would not send an empty datagram
        for (int size : List.of(0, 1, 65_507)) {
            byte[] bytes = new byte[size];
            new Random(size).nextBytes(bytes);

            peer.send(new DatagramPacket(bytes, size, socket.call(new LocalAddress())));
            socket.send(new Datagram((InetSocketAddress) other.getLocalSocketAddress(), bytes));

            DatagramReceived received = (DatagramReceived) owner.next();
            assertThat(received.bytes()).isEqualTo(bytes);
            assertThat(received.from()).isEqualTo(peer.getLocalSocketAddress());
            assertThat(receive(other)).isEqualTo(bytes);
        }
        eventually(() -> assertThat(node.inspect(socket))
                .containsEntry("bytesIn", "65508")
                .containsEntry("bytesOut", "65508"));
    }

    @Test
    void itsTargetMayBeAPool() throws IOException {
        DatagramSocket peer = peerOf(spawn(ANY.withTarget(node.spawn(PoolSpec.of(Echo::new, 3)))));

        for (byte n = 0; n < 20; n++) {
            peer.send(new DatagramPacket(new byte[] {n}, 1));
            assertThat(receive(peer)).containsExactly(n);
        }
    }

    @Test
    void whatItsTargetHasNoRoomForIsDroppedAndCounted() throws IOException {
        ActorRef socket = spawn(ANY);
        DatagramSocket peer = peerOf(socket);
        Gate gate = block(owner.ref);

        for (int sent = 1; sent <= 3_000; sent++) {
            peer.send(new DatagramPacket(new byte[1], 1));
            long expected = sent;
            if (sent % 100 == 0) { // so that the system itself drops none
                eventually(() -> assertThat(count(socket, "bytesIn")).isEqualTo(expected));
            }
        }
        eventually(() -> assertThat(count(socket, "dropped")).isEqualTo(3_000 - 1_024));
        gate.open();

        assertThat(owner.seen()).hasSize(1_024);
        assertThat(logged("its target is behind")).isNotEmpty();
    }

    @Test
    void whatCannotBeSentIsCountedAndHarmsNothingElse() throws IOException {
        ActorRef socket = spawn(ANY);
        DatagramSocket peer = peerOf(socket);
        InetSocketAddress to = (InetSocketAddress) peer.getLocalSocketAddress();

        socket.send(new Datagram(to, new byte[70_000]));
        socket.send(new Datagram(InetSocketAddress.createUnresolved("nowhere.invalid", 1), new byte[1]));
        socket.send(new Datagram(to, new byte[] {1}));

        assertThat(receive(peer)).containsExactly(1);
        assertThat(count(socket, "unsent")).isEqualTo(2);
    }

    @Test
    void aPortInUseIsRefusedAndIsFreeOnceItsOwnerHasEnded() throws IOException {
        int port = portOf(spawn(ANY));
        assertThat(refused(UdpSocket.on(HOST, port))).hasMessageContainingAll(":" + port, "in use");

        CompletableFuture<ExitStatus> gone = node.whenExited(owner.ref);
        node.exit(owner.ref, ExitStatus.SHUTDOWN);
        within(gone);

        assertThat(closing(new DatagramSocket(port, InetAddress.getByName(HOST)))
                        .isBound())
                .isTrue();
    }
}
