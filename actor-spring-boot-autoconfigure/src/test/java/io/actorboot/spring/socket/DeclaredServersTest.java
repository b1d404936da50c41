package io.actorboot.spring.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.net.Datagram;
import io.actorboot.net.DatagramReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleRegistry;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import org.springframework.boot.ssl.pem.PemSslStoreDetails;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.MapPropertySource;

class DeclaredServersTest {

    private static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(ActorAutoConfiguration.class, SslAutoConfiguration.class))
            .withUserConfiguration(Shouter.class, Keyed.class);

    private static ApplicationContextRunner with(String entry, String keys) {
        return RUNNER.withPropertyValues(Stream.of(keys.split(" "))
                .map(key -> "actor.sockets." + entry + "." + key)
                .toArray(String[]::new));
    }

    private static InetSocketAddress addressOf(ApplicationContext context, String name) {
        return context.getBean(ActorNode.class).ref(name).call(new LocalAddress());
    }

    private static String exchange(Socket socket, String text) throws IOException {
        try (socket) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write(text.getBytes(UTF_8));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "type=lines # ab # front:AB",
                "type=delimited framing.delimiter=; framing.charset=ISO-8859-1 # a;b; # front:AB",
                "type=fixed framing.length=2 # abcd # front:22",
                "type=header framing.header-size=2 framing.length-offset=1 framing.length-bytes=1 "
                        + "framing.counts-header=true # a!0123456789012345678901234567890 # front:33",
                "type=lines framing.max-size=2B # abc # front:"
            })
    void aTcpServerGivesItsFramesToAComponent(String framing, String sent, String answered) {
        with("tcp[0]", "name=front port=0 target=shouter framing." + framing).run(context -> {
            InetSocketAddress address = addressOf(context, "front");

            assertThat(address.getAddress().isLoopbackAddress()).isTrue();
            assertThat(exchange(new Socket(address.getAddress(), address.getPort()), sent))
                    .isEqualTo(answered);
        });
    }

    @Test
    void aUdpSocketGivesItsDatagramsToAComponent() {
        with("udp[0]", "port=0 target=shouter").run(context -> {
            try (DatagramSocket peer = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
                peer.setSoTimeout(30_000);
                DatagramPacket answer = new DatagramPacket(new byte[9], 9);

                peer.send(new DatagramPacket(new byte[3], 3, addressOf(context, "udp-0")));
                peer.receive(answer);

                assertThat(answer.getLength()).isEqualTo(3);
            }
        });
    }

    @Test
    void aServerStopsAndStartsWithTheContextAndComesBackAfterAKill() {
        with("tcp[0]", "port=0 target=shouter").run(context -> {
            InetSocketAddress first = addressOf(context, "tcp-0");
            context.stop();
            assertThatThrownBy(() -> new Socket(first.getAddress(), first.getPort()))
                    .hasMessageContaining("refused");

            context.start();
            ActorNode node = context.getBean(ActorNode.class);
            CompletableFuture<ExitStatus> killed = node.whenExited(node.ref("tcp-0"));
            node.kill(node.ref("tcp-0"));
            killed.join();

            assertThat(exchange(
                            new Socket(
                                    first.getAddress(),
                                    addressOf(context, "tcp-0").getPort()),
                            ""))
                    .isEqualTo("tcp-0:");
        });
    }

    private static SslBundle bundleOf(SelfSigned own) {
        PemSslStoreDetails certificate = PemSslStoreDetails.forCertificate("file:" + own.certificate());
        return SslBundle.of(new PemSslStoreBundle(certificate.withPrivateKey("file:" + own.key()), certificate));
    }

    @Test
    void aBundleThatIsReloadedGivesNewClientsItsNewCertificate(@TempDir Path one, @TempDir Path two) {
        SelfSigned first = SelfSigned.in(one);
        SslBundle second = bundleOf(SelfSigned.in(two));
        with("tcp[0]", "port=0 target=shouter ssl-bundle=own client-auth=true")
                .withPropertyValues(
                        "spring.ssl.bundle.pem.own.truststore.certificate=file:" + first.certificate(),
                        "spring.ssl.bundle.pem.own.keystore.certificate=file:" + first.certificate(),
                        "spring.ssl.bundle.pem.own.keystore.private-key=file:" + first.key())
                .run(context -> {
                    int port = addressOf(context, "tcp-0").getPort();
                    assertThat(exchange(secure(bundleOf(first), port), "")).isEqualTo("tcp-0:");
                    assertThatThrownBy(() -> secure(second, port)).isInstanceOf(SSLException.class);

                    context.getBean(SslBundleRegistry.class).updateBundle("own", second);

                    assertThat(exchange(secure(second, port), "")).isEqualTo("tcp-0:");
                });
    }

    @Test
    void clientAuthWithoutATrustStoreIsRefused(@TempDir Path folder) {
        SelfSigned own = SelfSigned.in(folder);
        with("tcp[0]", "port=0 target=shouter ssl-bundle=own client-auth=true")
                .withPropertyValues(
                        "spring.ssl.bundle.pem.own.keystore.certificate=file:" + own.certificate(),
                        "spring.ssl.bundle.pem.own.keystore.private-key=file:" + own.key())
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("with a trust store"));
    }

    @Test
    void anEmptyListOverridesTheServersOfAnotherSource() {
        with("udp[0]", "port=0 target=shouter")
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new MapPropertySource("profile", Map.of("actor.sockets.udp", ""))))
                .run(context -> assertThat(
                                context.getBean(ActorNode.class).ref("udp-0").send("hi"))
                        .isEqualTo(Delivery.NO_SUCH_ACTOR));
    }

    private static Socket secure(SslBundle bundle, int port) throws IOException {
        SSLSocket socket =
                (SSLSocket) bundle.createSslContext().getSocketFactory().createSocket("127.0.0.1", port);
        socket.startHandshake();
        return socket;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "target=shouter # tcp[0] is not valid: it needs a port",
                "port=0 # it needs a target",
                "port=0 target=nobody # no component or process is called 'nobody'",
                "port=0 target=keyed # its target 'keyed' is PER_KEY",
                "port=0 target=shouter name=shouter # The servers of actor.sockets did not start",
                "port=0 target=shouter framing.delimiter=x # framing.delimiter is for the type [delimited], not raw",
                "port=0 target=shouter framing.type=length-prefixed # needs length-bytes",
                "port=0 target=shouter client-auth=true # needs an ssl-bundle",
                "port=0 target=shouter ssl-bundle=none # name 'none'",
                "port=0 target=shouter keep-alive=15 # whole seconds",
                "port=0 target=shouter keep-alive-text=x # needs keep-alive-after",
                "port=0 target=shouter max-connections=0 # must be positive",
                "port=TAKEN target=shouter # tcp[0] did not start: could not bind 127.0.0.1:"
            })
    void aMistakeStopsTheStartWithItsCause(String keys, String words) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            with("tcp[0]", keys.replace("TAKEN", String.valueOf(taken.getLocalPort())))
                    .run(context -> assertThat(context)
                            .getFailure()
                            .cause()
                            .isInstanceOf(ActorSetupException.class)
                            .hasMessageContaining(words));
        }
    }

    @ActorComponent(name = "shouter", poolSize = 2)
    static class Shouter {
        @OnMessage
        void greet(Connected client) {
            client.connection().send(client.info().tag().orElseThrow() + ":");
        }

        @OnMessage
        void shout(TextReceived in) {
            in.connection().send(in.text().toUpperCase(Locale.ROOT));
        }

        @OnMessage
        void count(BytesReceived in) {
            in.connection().send(String.valueOf(in.bytes().length));
        }

        @OnMessage
        void echo(DatagramReceived in) {
            in.socket().send(new Datagram(in.from(), in.bytes()));
        }

        @OnMessage
        void forget(Disconnected client) {}
    }

    @ActorComponent(name = "keyed", instances = Instances.PER_KEY)
    static class Keyed implements Actor {}
}
