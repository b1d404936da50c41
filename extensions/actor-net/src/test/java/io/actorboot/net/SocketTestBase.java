package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** An owner of sockets, and the JDK's own sockets as their peers. */
abstract class SocketTestBase extends TestNode {

    static final String HOST = "127.0.0.1";

    private final List<Closeable> toClose = new CopyOnWriteArrayList<>();
    Puppet owner;

    @BeforeEach
    final void spawnOwner() {
        owner = puppet();
    }

    @AfterEach
    final void closeSockets() throws IOException {
        for (Closeable socket : toClose) {
            socket.close();
        }
    }

    final <T extends Closeable> T closing(T socket) {
        toClose.add(socket);
        return socket;
    }

    final ActorRef spawn(MetaProcess meta) {
        return owner.ask(ctx -> ctx.spawnMeta(meta));
    }

    final Throwable refused(MetaProcess meta) {
        Throwable thrown = owner.thrownBy(ctx -> ctx.spawnMeta(meta));
        assertThat(thrown).isInstanceOf(SpawnException.class);
        return thrown;
    }

    /** Tries again if the client has given up before it was even connected. */
    final void assertGivesUpAndCloses(MetaProcess client, ServerSocket mute, String words) throws IOException {
        mute.setSoTimeout(2_000);
        List<Socket> accepted = new CopyOnWriteArrayList<>();
        eventually(() -> {
            assertThat(refused(client)).hasMessageContaining(words);
            assertThat(catchThrowable(() -> accepted.add(mute.accept()))).isNull();
        });
        assertClosed(patient(accepted.getFirst()));
    }

    static int portOf(ActorRef server) {
        return server.call(new LocalAddress()).getPort();
    }

    final ServerSocket server() throws IOException {
        return closing(new ServerSocket(0, 50, InetAddress.getByName(HOST)));
    }

    final Socket dial(ActorRef listener) throws IOException {
        return patient(new Socket(HOST, portOf(listener)));
    }

    final <S extends Socket> S patient(S socket) throws IOException {
        socket.setSoTimeout(30_000);
        return closing(socket);
    }

    static void write(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
    }

    static String read(Socket socket, int bytes) throws IOException {
        return new String(socket.getInputStream().readNBytes(bytes), UTF_8);
    }

    static void assertClosed(Socket socket) {
        Throwable reset = catchThrowable(() -> socket.getInputStream().transferTo(OutputStream.nullOutputStream()));
        assertThat(reset instanceof SocketTimeoutException)
                .as("it is still open")
                .isFalse();
    }

    final long count(ActorRef meta, String entry) {
        return Long.parseLong(inspected(meta).get(entry));
    }

    final ActorRef connected() {
        return ((Connected) owner.next()).connection();
    }

    final ExitStatus disconnected() {
        return ((Disconnected) owner.next()).status();
    }

    /**
     * Waits until a peer that writes without end has got nothing more through for a while, and returns how much it has.
     */
    static long awaitStall(AtomicLong written) {
        AtomicLong before = new AtomicLong(-1);
        await().pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofSeconds(30))
                .until(() -> before.getAndSet(written.get()) == written.get());
        return written.get();
    }

    static AtomicLong flood(Socket socket, byte[] unit) {
        AtomicLong written = new AtomicLong();
        inBackground(() -> catchThrowable(() -> {
            while (true) {
                socket.getOutputStream().write(unit);
                written.addAndGet(unit.length);
            }
        }));
        return written;
    }

    static class Echo implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            switch (message) {
                case BytesReceived in -> in.connection().send(in.bytes());
                case TextReceived in -> in.connection().send(in.text() + "\n");
                case DatagramReceived in -> in.socket().send(new Datagram(in.from(), in.bytes()));
                default -> {}
            }
        }
    }
}
