package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.net.testing.Ports;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RegistrarTest {

    private static final List<Endpoint> SOMEWHERE =
            List.of(Endpoint.of("native", "localhost", 1, false), Endpoint.of("other", "::1", 2, true));

    private final int port = Ports.free();
    private final EmbeddedRegistrar registrar = EmbeddedRegistrar.onPort(port);
    private final List<Cancellable> registrations = new ArrayList<>();

    private Cancellable register(Registrar where, String node) {
        registrations.add(where.register(node, SOMEWHERE));
        return registrations.getLast();
    }

    @AfterEach
    void leave() {
        registrations.forEach(Cancellable::cancel);
    }

    @Test
    void theFirstNodeServesAndWhenItLeavesAnotherTakesOverAndAllRegisterAgain() {
        assertThatThrownBy(() -> registrar.resolve("a@localhost")).hasMessageContaining("no node runs on that host");
        assertThat(registrar.nodes()).isEmpty();
        List<String> left = new ArrayList<>(List.of("a@localhost", "b@localhost", "c@127.0.0.1", "ä@localhost"));
        List<Cancellable> all =
                left.stream().map(node -> register(registrar, node)).toList();

        for (Cancellable next : all) {
            TestNode.eventually(
                    () -> assertThatCode(() -> assertThat(registrar.nodes()).isEqualTo(left))
                            .doesNotThrowAnyException());
            assertThat(registrar.resolve(left.getLast())).isEqualTo(SOMEWHERE);
            assertThat(registrar.resolve("nobody@localhost")).isEmpty();
            next.cancel();
            left.removeFirst();
        }
    }

    @Test
    void aNameInUseIsRefusedAndIsFreeAgainAtOnce() {
        register(registrar, "server@localhost");
        Cancellable first = register(registrar, "a@localhost");

        assertThatThrownBy(() -> register(registrar, "a@localhost"))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining("a@localhost");
        first.cancel();
        register(registrar, "a@localhost");
    }

    @Test
    void aNodeThatDeclinesToServeIsKnownOnceAnotherServes() {
        register(registrar.withServing(false), "shy@localhost");
        assertThat(registrar.nodes()).isEmpty();

        register(registrar, "bold@localhost");

        TestNode.eventually(() -> assertThat(registrar.nodes()).containsExactly("bold@localhost", "shy@localhost"));
    }

    @Test
    void aPortThatSomethingElseHasStopsTheStartWithTheCause() throws IOException {
        try (ServerSocket other = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> register(registrar, "a@localhost"))
                    .isInstanceOf(ActorException.class)
                    .hasMessageContainingAll("port " + port, "Free that port");
        }
    }

    @Test
    void garbageOverTcpAndUdpIsTurnedAwayAndItServesOn() throws IOException {
        register(registrar, "a@localhost");
        Random random = new Random(1);

        try (DatagramSocket udp = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            for (int n = 0; n < 100; n++) {
                byte[] garbage = new byte[4 + random.nextInt(3_000)];
                random.nextBytes(garbage);
                udp.send(new DatagramPacket(garbage, garbage.length, InetAddress.getLoopbackAddress(), port));
                try (Socket tcp = new Socket(InetAddress.getLoopbackAddress(), port)) {
                    tcp.getOutputStream().write(garbage, 0, 4);
                    assertThat(tcp.getInputStream().read()).isEqualTo(-1);
                }
            }
        }

        assertThat(registrar.resolve("a@localhost")).isEqualTo(SOMEWHERE);
    }
}
