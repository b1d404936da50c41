package io.actorboot.erlang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.NameTakenException;
import io.actorboot.NoConnectionException;
import io.actorboot.SpawnOptions;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Tls;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding a node, proving the cookie, and staying connected. */
@Tag("long")
class ConnectionTest extends WithErlang {

    private static ErlangSpec specAt(int port) {
        return ErlangSpec.of(Erl.COOKIE).withEpmdPort(port);
    }

    @Test
    void aWrongCookieIsRefusedWithTheCauseWhicheverSideDials() {
        join(ErlangSpec.of("another-secret").withEpmdPort(epmdPort)::addTo);

        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pang");
        eventually(() -> assertThat(logged("has refused the Erlang node erl@localhost at 127.0.0.1"))
                .singleElement()
                .asString()
                .contains("it has another cookie"));
        assertThatThrownBy(() -> node.network().connect(erl.name))
                .isInstanceOf(NoConnectionException.class)
                .hasMessageContaining("it has refused this node's cookie");
        assertThat(logged("another-secret")).isEmpty();
    }

    @Test
    void aNodeThatCannotBeFoundIsNamedWithWhatWasTried() {
        node.ref("x", "ghost@localhost").send(1);

        assertThatThrownBy(() -> node.network().connect("ghost@localhost"))
                .hasMessageContaining("tried epmd at localhost:" + epmdPort + ": it knows no node called ghost");
        assertThatThrownBy(() -> node.network().connect("erl@127.0.0.1"))
                .hasMessageContaining("the node there is called 'erl@localhost'");
        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.NO_CONNECTION)).containsExactly(1));
    }

    @Test
    void onlyMatchingNamesAreDialledOrLetIn() {
        join(spec().withMatch("other@.*")::addTo);

        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pang");
        eventually(() -> assertThat(logged("does not match its name")).hasSize(1));
        assertThatThrownBy(() -> node.network().connect(erl.name))
                .hasMessageContaining("no stack of this node is for that name");
    }

    @Test
    void aRouteGivesThePortAndTheCookie() {
        join(ErlangSpec.of("another").withMatch("other@.*").withEpmdPort(Ports.free())::addTo);
        int port = Integer.parseInt(erl.eval("element(2, erl_epmd:port_please(erl, localhost))"));
        node.network()
                .addRoute(NodeRoute.matching("erl@.*")
                        .withStack("erlang")
                        .withPort(port)
                        .withCookie(Erl.COOKIE));

        assertThat(server().call(1, Long.class)).isOne();
    }

    @Test
    void afterARouteHasFailedEpmdIsTriedWithItsCookieAndTls() {
        NodeRoute dead = NodeRoute.matching("erl@.*").withStack("erlang").withPort(Ports.free());
        join(ErlangSpec.of("another").withEpmdPort(epmdPort)::addTo);
        node.network().addRoute(dead.withCookie(Erl.COOKIE));
        ActorNode careful = another(newName(), spec()::addTo);
        careful.network().addRoute(dead.withTls(Tls.selfSigned()));

        assertThat(server().call(1, Long.class)).isOne();
        assertThatThrownBy(() -> careful.network().connect(erl.name)).isInstanceOf(NoConnectionException.class);
    }

    @Test
    void aNewConnectionWaitsUntilTheClosedOneHasBeenRead() {
        for (int round = 0; round < 5; round++) {
            ActorRef shell = node.network().connect(erl.name).ref("shell");
            IntStream.rangeClosed(1, 5_000).forEach(number -> shell.send(number).orThrow());

            node.network().node(erl.name).disconnect();
            shell.send(5_001).orThrow();

            assertThat(erl.eval("length(lists:takewhile(fun(N) -> probe:next() == N end, lists:seq(1, 5001)))"))
                    .isEqualTo("5001");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"a@localhost", "z@localhost"})
    void twoThatDialAtOnceEndWithOneConnection(String name) {
        ActorNode own = another(name, spec()::addTo);
        Random random = new Random(3);
        erl.eval("Own = '%s', net_kernel:monitor_nodes(true, [{node_type, hidden}])", name);
        for (int round = 0; round < 40; round++) {
            erl.type("net_adm:ping(Own)");
            LockSupport.parkNanos(random.nextInt(2_000_000));
            own.network().connect(erl.name);
            assertThat(erl.value()).isEqualTo("pong");
            assertThat(within(own.ref("shell", erl.name).sendConfirmed(round))).isEqualTo(Delivery.ACCEPTED);
            assertThat(erl.eval("{nodeup, Own, _} = probe:next(), probe:next()"))
                    .isEqualTo("" + round);

            own.network().node(erl.name).disconnect();
            assertThat(erl.next()).startsWith("{nodedown,");
        }
    }

    @Test
    void aNodeThatRestartsIsReachedByNameAndNotByItsOldPids() {
        known("Shop");
        String name = node.name();
        node.close();
        eventually(() -> assertThat(Erl.names(epmdPort)).doesNotContain(name.replace("@localhost", " ")));
        another(name, spec()::addTo).spawn(Puppet::new, SpawnOptions.named("shop"));

        assertThat(erl.eval("gen_server:call({shop, Java}, hi)")).isEqualTo("hi");
        assertThat(erl.eval("gen_server:call(Shop, hi, infinity)")).startsWith("{exit,{noproc,");
    }

    @Test
    void ticksKeepAQuietConnectionAndFindAFrozenPeer() {
        try (Erl quick = new Erl("quick@localhost", epmdPort, "-kernel", "net_ticktime", "2")) {
            join(spec().withTickTime(Duration.ofSeconds(2))::addTo);
            ActorNode patient = another(newName(), spec()::addTo);
            Puppet watcher = puppet();
            watcher.run(ctx -> ctx.monitor(node.ref("shell", quick.name)));

            assertThat(quick.eval(
                            "[begin pong = net_adm:ping(N), monitor_node(N, true) end || N <- ['%s', "
                                    + "'%s']], receive Any -> Any after 3500 -> quiet end",
                            node.name(), patient.name()))
                    .isEqualTo("quiet");
            Programs.signal(quick.process, "STOP");

            assertThat(((Down) watcher.next()).status().reason()).contains("silent for the tick time of 2 s");
        }
    }

    @Test
    void whatWaitsForAPeerThatDoesNotReadIsBounded() {
        try (Erl frozen = new Erl("frozen@localhost", epmdPort)) {
            ActorRef shell = node.network().connect(frozen.name).ref("shell");
            Programs.signal(frozen.process, "STOP");
            int accepted = 0;
            while (accepted < 1_000 && shell.send(new byte[1 << 20]).isAccepted()) {
                accepted++;
            }
            assertThat(accepted).isBetween(31, 60);
            assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).hasSize(1);

            Programs.signal(frozen.process, "CONT");
            assertThat(frozen.eval("lists:sum([byte_size(probe:next()) || _ <- lists:seq(1, %d)]) bsr 20", accepted))
                    .isEqualTo("" + accepted);
            eventually(() ->
                    assertThat(node.network().peers().getFirst().queuedBytes()).isZero());
        }
    }

    @Test
    void withNoEpmdTheNodeServesAsOneAndAnotherTakesOver() {
        int port = Ports.free();
        ActorNode first = another("first@localhost", specAt(port)::addTo);
        ActorNode second = another("second@localhost", specAt(port)::addTo);
        try (Erl guest = new Erl("guest@localhost", port)) {
            assertThat(Erl.names(port))
                    .contains(
                            "name first at port "
                                    + first.network().acceptors().getFirst().port(),
                            "name second",
                            "name guest");
            assertThat(guest.eval("{net_adm:ping(first@localhost), net_adm:ping(nobody@localhost)}"))
                    .isEqualTo("{pong,pang}");
            assertThat(second.network().connect(guest.name).connection()).isPresent();
            assertThatThrownBy(() -> another("guest@localhost", specAt(port)::addTo))
                    .isInstanceOf(NameTakenException.class);
        }
        eventually(() -> assertThat(Erl.names(port)).doesNotContain("guest"));

        first.close();

        eventually(() -> assertThat(Erl.names(port)).contains("name second").doesNotContain("first"));
    }

    @Test
    void theNodeRegistersAgainWhenEpmdHasGone() {
        int port = Ports.free();
        Process own = Erl.epmd(port);
        try {
            another("shop@localhost", specAt(port)::addTo);
            assertThatThrownBy(() -> another("shop@localhost", specAt(port)::addTo))
                    .isInstanceOf(NameTakenException.class)
                    .hasMessageContaining("another node on this host has it");
        } finally {
            own.destroyForcibly().onExit().join();
        }

        eventually(() -> assertThat(Erl.names(port)).contains("name shop"));
    }

    @Test
    void strangersBytesHarmNeitherEpmdNorTheAcceptor() throws IOException {
        int port = Ports.free();
        join(specAt(port)::addTo);
        Random random = new Random(11);
        for (int i = 0; i < 300; i++) {
            byte[] noise = new byte[3 + random.nextInt(60)];
            random.nextBytes(noise);
            ByteBuffer.wrap(noise)
                    .putShort((short) (i % 5 == 0 ? 60_000 : noise.length - 2))
                    .put((byte) "xznNk".charAt(random.nextInt(5)));
            try (Socket socket = new Socket(
                    "127.0.0.1",
                    i % 2 == 0 ? port : node.network().acceptors().getFirst().port())) {
                socket.setSoTimeout(30_000);
                socket.getOutputStream().write(noise);
                socket.shutdownOutput();
                assertThat(socket.getInputStream().readAllBytes()).hasSizeLessThan(100);
            }
        }

        assertThat(logged("has refused")).hasSizeBetween(10, 35);
        try (Erl guest = new Erl("guest@localhost", port)) {
            assertThat(guest.eval("net_adm:ping('%s')", node.name())).isEqualTo("pong");
        }
    }

    @Test
    void tlsWorksInBothDirectionsAndAPlainPeerIsRefused(@TempDir Path folder) throws Exception {
        SelfSigned own = SelfSigned.in(folder);
        SSLContext context = own.context(true);
        // Erlang takes a certificate that is its own authority only if it is told to.
        String side = "[{certfile, \"%s\"}, {keyfile, \"%s\"}, {verify, verify_none}]"
                .formatted(own.certificate(), own.key());
        Path options = Files.writeString(folder.resolve("tls.conf"), "[{server, %s}, {client, %1$s}].".formatted(side));
        ErlangSpec secured = spec().withTls(Tls.of(() -> context).withClientAuth(true));
        ActorNode dialling = another("dialling@127.0.0.1", secured::addTo);
        ActorNode dialled = another("dialled@127.0.0.1", secured::addTo);
        dialled.spawn(Puppet::new, SpawnOptions.named("shop"));

        try (Erl secure =
                new Erl("secure@127.0.0.1", epmdPort, "-proto_dist", "inet_tls", "-ssl_dist_optfile", "" + options)) {
            assertThat(secure.eval("B = binary:copy(<<7>>, 3000000), gen_server:call({shop, "
                            + "'dialled@127.0.0.1'}, B, 30000) == B"))
                    .isEqualTo("true");
            assertThat(within(dialling.ref("shell", secure.name).sendConfirmed(1)))
                    .isEqualTo(Delivery.ACCEPTED);
            assertThat(List.of(dialled, dialling))
                    .allMatch(each -> each.network().peers().getFirst().tls());

            assertThatThrownBy(() -> node.network().connect(secure.name)).hasMessageContaining("TLS");
            ActorNode distrustful = another("distrustful@127.0.0.1", spec().withTls(Tls.selfSigned())::addTo);
            assertThatThrownBy(() -> distrustful.network().connect(secure.name))
                    .hasMessageContaining("over a certificate");
        }
        join(secured::addTo);
        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pang");
        eventually(() ->
                assertThat(logged("this side speaks TLS, and it does not")).isNotEmpty());
    }

    @Test
    void oneNodeTalksToAnErlangNodeAndANativeOneAtOnce() {
        NetworkSpec network = nativeNetwork();
        Consumer<ActorNode.Builder> both =
                builder -> spec().withMatch("erl@.*").addTo(builder).network(network);
        join(both);
        ActorNode billing = another("billing@localhost", both);
        billing.spawn(Puppet::new, SpawnOptions.named("echo"));
        node.spawn(
                () -> new Actor() {
                    @Override
                    public Object onCall(ActorContext ctx, Object request) {
                        return ctx.forward(ctx.node().ref("echo", "billing@localhost"));
                    }
                },
                SpawnOptions.named("front"));

        assertThat(erl.eval("[T || T <- probe:terms(8, 300), gen_server:call({front, Java}, T) =/= T]"))
                .isEqualTo("[]");
        assertThat(node.network().peers())
                .extracting(PeerInfo::name, PeerInfo::stack)
                .containsExactly(tuple("billing@localhost", "native"), tuple("erl@localhost", "erlang"));

        there("shell").send(node.ref(billing.spawn(Puppet::new).address()));
        assertThat(erl.eval("gen_server:call(probe:next(), direct)")).isEqualTo("direct");
    }

    @Test
    void aHiddenNodeOnlyDials() {
        join(builder -> spec().withMatch("erl@.*").addTo(builder).network(NetworkSpec.hidden("native")));

        assertThat(node.network().acceptors()).isEmpty();
        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pang");
        exchange();
    }

    @Test
    void wrongSettingsAreRefusedWithTheCause() {
        assertThatThrownBy(() -> ErlangSpec.of("Ω")).hasMessageContaining("Latin-1");
        assertThatThrownBy(() -> spec().withRecords(String.class)).hasMessageContaining("not marked");
        assertThatThrownBy(() -> another("café", spec()::addTo)).hasMessageContaining("ASCII");
        assertThatThrownBy(() ->
                        another(newName(), builder -> spec().addTo(builder).network(nativeNetwork())))
                .hasMessageContaining("needs a pattern");
    }
}
