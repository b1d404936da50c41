package io.actorboot.net;

import static io.actorboot.net.Certificates.FIRST;
import static io.actorboot.net.Certificates.NAMED;
import static io.actorboot.net.Certificates.SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Tls;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.testing.Puppet;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;

class SecurityTest extends NetTestBase {

    private static final NetworkSpec BARE = NetworkSpec.enabled(Nets.COOKIE).withRegistrar(Nets.REGISTRAR);

    private ActorNode withTls(Tls tls) {
        ActorNode started = another(Nets.spec().withTls(tls));
        echoOn(started);
        return started;
    }

    private void assertBothLog(ActorNode dialler, ActorNode acceptor, String cause) {
        assertCannotConnect(dialler, acceptor.name()).hasMessageContaining(cause);
        awaitLogged(dialler.name() + " cannot reach", cause);
        awaitLogged(acceptor.name() + " has refused", cause);
    }

    @Test
    void aWrongCookieIsRefusedAndLoggedOnBothSidesWithoutTheCookie() {
        ActorNode stranger = another(NetworkSpec.hidden("another cookie").withRegistrar(Nets.REGISTRAR));
        Puppet target = echoOn(far);
        TcpProxy proxy = proxy(stranger, far);

        stranger.ref("echo", far.name()).send("let me in");
        assertBothLog(stranger, far, "the cookies differ");

        assertThat(target.seen()).isEmpty();
        assertThat(logged("another cookie")).isEmpty();
        assertThat(logged(Nets.COOKIE)).isEmpty();
        assertThat(proxy.recorded.toString(UTF_8))
                .contains(stranger.name())
                .doesNotContain("another cookie", "let me in");
    }

    @Test
    void aWrongNameIsRefusedAndLoggedOnBothSides() {
        node.network().addRoute(NodeRoute.matching("other@localhost").withPort(Nets.portOf(far)));

        assertCannotConnect(node, "other").hasMessageContaining("the node there has another name");

        awaitLogged(node.name() + " cannot reach", "another name");
        awaitLogged(far.name() + " has refused '" + node.name(), "asks for the name other@localhost");
    }

    @Test
    void aWrongVersionIsRefusedAndLoggedOnBothSides() throws IOException {
        ActorNode dialler = another(Nets.spec().withRegistrar(EmbeddedRegistrar.onPort(Ports.free())));
        ServerSocket between = closing(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        dialler.network().addRoute(Nets.routeTo(far).withPort(between.getLocalPort()));
        CompletableFuture<String> call = dialler.ref("echo", far.name()).callAsync("hi", String.class);

        Socket near = closing(between.accept());
        Socket other = closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(far)));
        byte[] hello = readFrame(near);
        hello[13] = 7;
        hello[14] = 9;
        other.getOutputStream().write(hello);
        near.getOutputStream().write(readFrame(other));

        assertThat(failureOf(call)).hasMessageContaining("another version of the protocol");
        awaitLogged(dialler.name() + " cannot reach", "version");
        awaitLogged(far.name() + " has refused", "versions 7 to 9");
    }

    private static byte[] readFrame(Socket socket) throws IOException {
        int head = new DataInputStream(socket.getInputStream()).readInt();
        return ByteBuffer.allocate(4 + (head >>> 8))
                .putInt(head)
                .put(socket.getInputStream().readNBytes(head >>> 8))
                .array();
    }

    @Test
    void aRecordedConnectionCannotBePlayedAgain() throws IOException {
        ActorNode sender = another(Nets.spec().withLinks(1));
        ActorNode receiver = another(Nets.spec().withLinks(1));
        Puppet target = echoOn(receiver);
        TcpProxy proxy = proxy(sender, receiver);
        sender.ref("echo", receiver.name()).send("pay");
        assertThat(target.next()).isEqualTo("pay");

        Socket replay = closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(receiver)));
        replay.getOutputStream().write(proxy.recorded.toByteArray());

        awaitLogged(receiver.name() + " has refused", "the cookies differ");
        assertThat(target.seen()).isEmpty();
        assertThat(logged("has lost its connection")).isEmpty();
    }

    @Test
    void anAcceptorThatCannotProveTheCookieGetsNoMessage() throws IOException {
        ServerSocket impostor = closing(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        node.network().addRoute(NodeRoute.matching("bank@localhost").withPort(impostor.getLocalPort()));
        CompletableFuture<String> call = node.ref("vault", "bank").callAsync("secret", String.class);

        Socket socket = closing(impostor.accept());
        readFrame(socket);
        socket.getOutputStream()
                .write(ByteBuffer.allocate(37).putInt(33 << 8 | 2).put((byte) 1).array());
        byte[] ownProofReflected = readFrame(socket);
        ownProofReflected[3] = 4;
        socket.getOutputStream().write(ownProofReflected);

        assertThat(failureOf(call)).hasMessageContaining("could not prove the cookie");
        assertThat(socket.getInputStream().readAllBytes()).isEmpty();
    }

    @Test
    void beforeItsProofAPeerGetsFiveSecondsAndNoFrameOverTwoKilobytes() throws IOException {
        ActorNode guarded = another(
                newName(),
                builder -> BuilderSpi.of(builder.network(Nets.spec())).timeSource(time));
        Socket slow = closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(guarded)));
        Socket large = closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(guarded)));

        large.getOutputStream()
                .write(ByteBuffer.allocate(4).putInt(2_045 << 8 | 1).array());
        assertThat(large.getInputStream().read()).isEqualTo(-1);
        slow.getOutputStream().write(0);
        time.awaitAndAdvance(Duration.ofSeconds(5));

        assertThat(slow.getInputStream().read()).isEqualTo(-1);
    }

    @Test
    void idleSocketsKeepNoNodeOutAndRefusalsAreLoggedAtALimitedRate() throws IOException {
        ActorNode guarded = another(
                newName(),
                builder -> BuilderSpi.of(builder.network(Nets.spec())).timeSource(time));
        echoOn(guarded);
        List<Socket> idle = new ArrayList<>();
        for (int n = 0; n < 350; n++) {
            idle.add(closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(guarded))));
            idle.getLast().getOutputStream().write(n < 50 ? "GET / HTTP/1.1".getBytes(UTF_8) : new byte[1]);
        }

        assertEchoes(node, guarded);

        assertThat(idle.get(50).getInputStream().read()).isEqualTo(-1);
        assertThat(logged(guarded.name() + " has refused")).hasSize(10);
    }

    @Test
    void aChangedCookieServesNewConnectionsAndTheOldOnesStay() {
        echoOn(far);
        far.network().setCookie("new");

        assertEchoes(node, far);
        assertCannotConnect(another(Nets.spec()), far.name());
        assertEchoes(another(Nets.spec().withRoute(Nets.routeTo(far).withCookie("new"))), far);
    }

    @Test
    void eachAcceptorHasItsOwnCookieTlsAndFlags() {
        ActorNode server = another(BARE.withAcceptor(Acceptor.onPort(0))
                .withAcceptor(Acceptor.onPort(0)
                        .withCookie("for operators")
                        .withTls(FIRST.trusting())
                        .withFlags(Nets.with(Flag.MANAGEMENT))));
        ActorNode operator = another(NetworkSpec.hidden("for operators")
                .withRegistrar(Nets.REGISTRAR)
                .withTls(SECOND.trusting(FIRST)));

        assertThat(node.network().connect(server.name()).connection().orElseThrow())
                .extracting(PeerInfo::tls, PeerInfo::theirFlags)
                .containsExactly(false, Flags.defaults());
        assertThat(operator.network().connect(server.name()).connection().orElseThrow())
                .extracting(PeerInfo::tls, PeerInfo::theirFlags)
                .containsExactly(true, Nets.with(Flag.MANAGEMENT));
    }

    @Test
    void withTlsNothingCanBeReadOnTheWay() {
        ActorNode server = withTls(FIRST.trusting());
        ActorNode client = withTls(SECOND.trusting(FIRST));
        TcpProxy proxy = proxy(client, server);
        String large = "in the clear ".repeat(200_000);

        assertThat(client.ref("echo", server.name()).call(large, String.class)).isEqualTo(large);

        assertThat(proxy.recorded.toString(UTF_8))
                .hasSizeGreaterThan(1_000_000)
                .doesNotContain("in the clear", client.name());
    }

    @Test
    void aCertificateThatIsNotTrustedIsRefusedAndLoggedOnBothSides() {
        assertBothLog(withTls(SECOND.trusting(NAMED)), withTls(FIRST.trusting()), "TLS has failed, over a certificate");
    }

    @Test
    void mutualTlsDemandsATrustedCertificateOfTheDialler() {
        ActorNode server = withTls(FIRST.trusting(SECOND).withClientAuth(true));

        assertEchoes(withTls(SECOND.trusting(FIRST)), server);
        assertBothLog(withTls(NAMED.trusting(FIRST)), server, "certificate");
    }

    @Test
    void theCertificateMustHaveTheHostsNameOrTheOneThatTheRouteExpects() {
        ActorNode server = withTls(NAMED.trusting());
        ActorNode client = withTls(SECOND.trusting(NAMED));

        assertCannotConnect(client, server.name()).hasMessageContaining("localhost found");
        client.network()
                .addRoute(Nets.routeTo(server).withTls(SECOND.trusting(NAMED).withServerName("orders.test")));
        client.network().connect(server.name());
    }

    @Test
    void tlsOnOneSideOnlyIsNamedOnBoth() {
        ActorNode secure = withTls(FIRST.trusting());
        node.network().addRoute(Nets.routeTo(secure).withPort(Nets.portOf(secure)));

        assertCannotConnect(secure, far.name()).hasMessageContaining("may not speak TLS");
        awaitLogged(far.name() + " has refused", "it speaks TLS, and this side does not");
        assertCannotConnect(node, secure.name()).hasMessageContaining("wants TLS");
        awaitLogged(secure.name() + " has refused", "this side speaks TLS, and it does not");
    }

    @Test
    void aNewContextServesNewConnections() {
        AtomicReference<SSLContext> context = new AtomicReference<>(FIRST.contextTrusting());
        ActorNode server = withTls(Tls.of(context::get));
        ActorNode before = withTls(NAMED.trusting(FIRST));
        assertEchoes(before, server);

        context.set(SECOND.contextTrusting());

        assertEchoes(withTls(NAMED.trusting(SECOND)), server);
        assertEchoes(before, server);
    }

    @Test
    void theDevelopmentSettingsWorkAndWarn() {
        ActorNode server = withTls(Tls.selfSigned());
        ActorNode client = withTls(SECOND.trusting().withVerification(false));

        assertEchoes(client, server);

        awaitLogged(server.name() + " uses a self-signed certificate");
        awaitLogged(client.name() + " does not verify");
    }

    @Test
    void theProofIsBoundToTheCertificateSoNobodyCanSitBetweenEvenWithoutVerification() {
        ActorNode server = withTls(FIRST.trusting());
        ActorNode client = another(NetworkSpec.hidden(Nets.COOKIE)
                .withRegistrar(EmbeddedRegistrar.onPort(Ports.free()))
                .withTls(SECOND.trusting().withVerification(false)));
        SSLContext own = NAMED.contextTrusting(FIRST);
        TcpProxy between = closing(new TcpProxy(
                () -> own.getServerSocketFactory().createServerSocket(0, 5, InetAddress.getLoopbackAddress()),
                () -> own.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), Nets.portOf(server))));
        client.network().addRoute(Nets.routeTo(server).withPort(between.port()));

        assertBothLog(client, server, "replaced the TLS certificate");
    }

    @Test
    void aNodeWhoseAcceptorsAllHaveTlsDialsItsRoutesWithItToo() {
        ActorNode server = withTls(FIRST.trusting());
        ActorNode client = another(BARE.withRegistrar(EmbeddedRegistrar.onPort(Ports.free()))
                .withAcceptor(Acceptor.onPort(0).withTls(SECOND.trusting(FIRST)))
                .withRoute(Nets.routeTo(server).withPort(Nets.portOf(server))));

        assertEchoes(client, server);
    }

    @Test
    void aRouteWithACookieGivesItsFlagsOnlyToWhoProvesThatCookie() {
        far.network()
                .addRoute(
                        NodeRoute.matching("ops@.*").withCookie("for operators").withFlags(Nets.with(Flag.MANAGEMENT)));

        assertThat(another("ops", Nets.spec())
                        .network()
                        .connect(far.name())
                        .connection()
                        .orElseThrow()
                        .theirFlags())
                .isEqualTo(Flags.defaults());
    }
}
