package io.actorboot.net;

import static io.actorboot.net.Certificates.FIRST;
import static io.actorboot.net.Certificates.NAMED;
import static io.actorboot.net.Certificates.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.EndOfData;
import io.actorboot.remote.Tls;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;

class TcpTlsTest extends SocketTestBase {

    private static final TcpListener ANY = TcpListener.on(HOST, 0);

    private SSLSocket dial(ActorRef listener, SSLContext context) throws IOException {
        return patient((SSLSocket) context.getSocketFactory().createSocket(HOST, portOf(listener)));
    }

    @Test
    void aCertificateIsSwappedWhileItRunsAndOpenConnectionsGoOn() throws IOException {
        AtomicReference<SSLContext> present = new AtomicReference<>(FIRST.contextTrusting());
        ActorRef listener = spawn(ANY.withTls(Tls.of(present::get)).withTargets(node.spawn(Echo::new)));
        SSLSocket early = dial(listener, NAMED.contextTrusting(FIRST, SECOND));
        assertThat(early.getSession().getPeerPrincipal()).hasToString("CN=FIRST");

        present.set(SECOND.contextTrusting());

        SSLSocket late = dial(listener, NAMED.contextTrusting(FIRST, SECOND));
        assertThat(late.getSession().getPeerPrincipal()).hasToString("CN=SECOND");
        for (SSLSocket client : List.of(early, late)) {
            write(client, "ping");
            client.shutdownOutput();
            assertThat(read(client, 10)).isEqualTo("ping");
        }
    }

    @Test
    void aClientsCertificateIsItsPrincipalAndOneThatFailsTlsReachesNoTarget() throws IOException {
        ActorRef listener = spawn(ANY.withTls(FIRST.trusting(SECOND).withClientAuth(true)));
        Socket plain = dial(listener);
        write(plain, "GET / HTTP/1.1\r\n\r\n");
        assertClosed(plain);
        assertClosed(dial(listener, NAMED.contextTrusting(FIRST)));
        eventually(() -> assertThat(count(listener, "refused")).isEqualTo(2));
        assertThat(logged("this end speaks TLS, and the other does not")).hasSize(1);

        write(dial(listener, SECOND.contextTrusting(FIRST)), "x");

        assertThat(((Connected) owner.next()).info().principal()).get().hasToString("CN=SECOND");
        assertThat(owner.next()).isInstanceOf(BytesReceived.class);
    }

    @Test
    void aClientChecksTheCertificateAndItsHostEachTimeThatItConnects() {
        int port = portOf(spawn(ANY.withTls(FIRST.trusting()).withTargets(node.spawn(Echo::new))));
        AtomicReference<SSLContext> present = new AtomicReference<>(SECOND.contextTrusting(NAMED));
        TcpClient client = TcpClient.to("localhost", port).withTls(Tls.of(present::get));
        assertThat(refused(client)).hasMessageContaining("TLS has failed");

        present.set(SECOND.contextTrusting(FIRST));

        assertThat(refused(TcpClient.to(HOST, port).withTls(Tls.of(present::get))))
                .hasMessageContaining("No subject alternative names");
        ActorRef connection = spawn(client);
        assertThat(((Connected) owner.next()).info().principal()).get().hasToString("CN=FIRST");
        connection.send("x");
        connection.send(new EndOfData());
        assertThat(((BytesReceived) owner.next()).bytes()).containsExactly('x');
        assertThat(disconnected().isNormal()).isTrue();
    }

    @Test
    void aServerThatNeverAnswersIsGivenUpAndLeftClosed() throws IOException {
        ServerSocket mute = server();

        TcpClient client = TcpClient.to(HOST, mute.getLocalPort())
                .withTls(FIRST.trusting())
                .withConnectTimeout(Duration.ofMillis(300));

        assertGivesUpAndCloses(client, mute, "300");
    }

    @Test
    void aFloodThroughTlsIsHeldBackToo() throws IOException {
        SSLSocket client = dial(spawn(ANY.withTls(FIRST.trusting())), SECOND.contextTrusting(FIRST));
        client.startHandshake();
        ActorRef connection = connected();
        block(owner.ref);

        awaitStall(flood(client, new byte[50_000]));

        assertThat(count(connection, "bytesIn")).isLessThan(2 << 20);
        node.closeNow();
    }
}
