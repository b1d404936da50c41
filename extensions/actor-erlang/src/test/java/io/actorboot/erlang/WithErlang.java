package io.actorboot.erlang;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.net.EmbeddedRegistrar;
import io.actorboot.net.testing.Ports;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.Locale;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** One epmd and one Erlang node for the class. Each test has a new shell there, and a new node here. */
abstract class WithErlang extends TestNode {

    static final Atom OK = new Atom("ok");

    static int epmdPort;
    static Erl erl;
    private static Process epmd;

    @BeforeAll
    static void startErlang() {
        epmdPort = Ports.free();
        epmd = Erl.epmd(epmdPort);
        erl = new Erl("erl@localhost", epmdPort);
    }

    @AfterAll
    static void stopErlang() {
        if (epmd != null) {
            epmd.destroyForcibly();
            erl.close();
        }
    }

    @BeforeEach
    void join() {
        join(spec()::addTo);
    }

    /** In the shell, {@code Java} is then the node's name. */
    void join(Consumer<ActorNode.Builder> settings) {
        start(settings);
        erl.reset();
        erl.eval("Java = '%s'", node.name());
    }

    static ErlangSpec spec() {
        return ErlangSpec.of(Erl.COOKIE).withEpmdPort(epmdPort);
    }

    /** A native network on loopback that finds nobody by itself. */
    static NetworkSpec nativeNetwork() {
        return NetworkSpec.enabled("a native cookie")
                .withAcceptor(Acceptor.onPort(0))
                .withRegistrar(EmbeddedRegistrar.onPort(Ports.free()));
    }

    static Atom atom(String name) {
        return new Atom(name);
    }

    ActorRef there(String name) {
        return node.ref(name, erl.name);
    }

    /** Starts the gen_server {@code server}, which is {@code Server} in the shell, and returns its pid. */
    ActorRef server() {
        erl.eval("Server = probe:start(server)");
        return there("server").call(atom("whoami"), ActorRef.class);
    }

    /** A process under a name, whose pid the shell has in that name's variable. */
    Puppet known(String variable) {
        Puppet puppet = puppet(SpawnOptions.named(variable.toLowerCase(Locale.ROOT)));
        there("shell").send(puppet.ref);
        assertThat(erl.eval("%s = probe:next(), is_pid(%1$s)", variable)).isEqualTo("true");
        return puppet;
    }

    /** Returns once each side has acted on what the other has sent so far. */
    void exchange() {
        assertThat(within(there("net_kernel").callAsync(Tuple.of(atom("is_auth"), atom("x")), Atom.class)))
                .isEqualTo(atom("yes"));
        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pong");
    }

    String messagesOfShell() {
        exchange();
        return erl.eval("element(2, process_info(self(), messages))");
    }
}
