package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorNode;
import io.actorboot.NoConnectionException;
import io.actorboot.SpawnOptions;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.testing.Distance;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.AfterEach;

/** Two nodes that are connected, and the means to start more. */
abstract class NetTestBase extends TestNode {

    private final List<AutoCloseable> toClose = new CopyOnWriteArrayList<>();
    private UnaryOperator<NetworkSpec> settings = spec -> spec;

    @Override
    protected Distance distance() {
        return new OverTcp(settings);
    }

    /** Replaces both nodes. */
    final void startWith(UnaryOperator<NetworkSpec> changed) {
        settings = changed;
        start(builder -> {});
    }

    final ActorNode another(NetworkSpec spec) {
        return another(newName(), spec);
    }

    final ActorNode another(String name, NetworkSpec spec) {
        return OverTcp.carryingCode(another(name, builder -> builder.network(spec)));
    }

    /** A puppet with the name "echo", and the ref that its own node has for it. */
    static Puppet echoOn(ActorNode where) {
        Puppet puppet = new Puppet();
        puppet.ref = where.spawn(() -> puppet, SpawnOptions.named("echo"));
        return puppet;
    }

    static Puppet puppetOn(ActorNode where) {
        Puppet puppet = new Puppet();
        puppet.ref = where.spawn(() -> puppet);
        return puppet;
    }

    static void assertEchoes(ActorNode from, ActorNode to) {
        assertThat(from.ref("echo", to.name()).call("hi", String.class)).isEqualTo("hi");
    }

    static AbstractThrowableAssert<?, ?> assertCannotConnect(ActorNode from, String to) {
        return assertThatThrownBy(() -> from.network().connect(to)).isInstanceOf(NoConnectionException.class);
    }

    final void awaitLogged(String... texts) {
        eventually(() ->
                assertThat(logged(texts[0])).anySatisfy(line -> assertThat(line).contains(texts)));
    }

    final <T extends AutoCloseable> T closing(T resource) {
        toClose.add(resource);
        return resource;
    }

    /** Returns a proxy through which the first node connects to the second. */
    final TcpProxy proxy(ActorNode from, ActorNode to) {
        TcpProxy proxy = closing(new TcpProxy(0, () -> Nets.portOf(to)));
        from.network().addRoute(Nets.routeTo(to).withPort(proxy.port()));
        return proxy;
    }

    @AfterEach
    final void closeAll() throws Exception {
        for (AutoCloseable resource : toClose) {
            resource.close();
        }
    }
}
