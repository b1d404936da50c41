package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.net.testing.Ports;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class RelayTest extends NetTestBase {

    /** With a registrar of its own, so that only routes lead to it and from it. */
    private ActorNode apart(UnaryOperator<NetworkSpec> settings) {
        return another(settings.apply(Nets.spec().withRegistrar(EmbeddedRegistrar.onPort(Ports.free()))));
    }

    private ActorNode relay() {
        return apart(spec -> spec.withFlags(Nets.with(Flag.RELAY)));
    }

    private static void chain(int maxHops, ActorNode... path) {
        ActorNode end = path[path.length - 1];
        for (int i = 0; i < path.length - 1; i++) {
            path[i].network().addRoute(Nets.routeTo(path[i + 1]).withPort(Nets.portOf(path[i + 1])));
            if (path[i + 1] != end) {
                path[i].network()
                        .addRoute(
                                Nets.routeTo(end).withRelay(path[i + 1].name()).withMaxHops(maxHops));
            }
        }
    }

    @Test
    void twoNodesTalkThroughRelaysInBothDirectionsAndLearnWhenOneGoes() {
        ActorNode first = relay();
        ActorNode second = relay();
        ActorNode end = apart(spec -> spec);
        chain(2, node, first, second, end);
        Puppet watcher = echoOn(node);
        echoOn(end);
        byte[] large = new byte[10 << 20];
        new Random(1).nextBytes(large);

        assertThat(node.ref("echo", end.name())
                        .withTimeout(Duration.ofMinutes(1))
                        .call(large, byte[].class))
                .isEqualTo(large);
        assertEchoes(end, node);
        assertThat(Nets.connection(node, end).address()).isEqualTo("the relay " + first.name());
        assertThat(first.network().peers())
                .extracting(PeerInfo::name)
                .containsExactlyInAnyOrder(node.name(), second.name());

        watcher.run(ctx -> ctx.monitor(node.ref("echo", end.name())));
        second.closeNow();
        assertThat(((Down) watcher.next()).status().kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
    }

    @Test
    void theHopLimitHoldsAlsoInALoop() {
        ActorNode first = relay();
        ActorNode second = relay();
        ActorNode end = apart(spec -> spec);
        chain(1, node, first, second, end);
        assertCannotConnect(node, end.name()).hasMessageContaining("the hop limit has run out at " + second.name());

        List.of(node, second)
                .forEach(from ->
                        from.network().addRoute(NodeRoute.matching("gone@.*").withRelay(first.name())));
        first.network().addRoute(NodeRoute.matching("gone@.*").withRelay(second.name()));
        assertCannotConnect(node, "gone").hasMessageContaining("the hop limit has run out");
    }

    @Test
    void aNodeRelaysOnlyIfItHasOptedToAndSaysWhyItCannot() {
        ActorNode end = apart(spec -> spec);
        ActorNode willing = relay();
        chain(8, node, far, end);
        node.network().addRoute(Nets.routeTo(willing).withPort(Nets.portOf(willing)));
        node.network().addRoute(NodeRoute.matching(".*").withRelay(willing.name()));

        assertCannotConnect(node, end.name())
                .hasMessageContainingAll(
                        far.name() + " does not accept RELAY", "between " + willing.name() + " and " + end.name());
        assertThat(far.network().peers()).hasSize(1);
    }

    @Test
    void theEndsProveTheirOwnCookieWhichTheRelayNeedNotHaveAndTheRouteHasItsOwnFlags() {
        ActorNode relay = relay();
        ActorNode end = another(NetworkSpec.enabled("of the ends")
                .withRegistrar(EmbeddedRegistrar.onPort(Ports.free()))
                .withAcceptor(Acceptor.onPort(0).withCookie(Nets.COOKIE)));
        chain(8, node, relay, end);
        assertCannotConnect(node, end.name()).hasMessageContaining("the cookies differ");

        node.network()
                .addRoute(Nets.routeTo(end)
                        .withRelay(relay.name())
                        .withWeight(1)
                        .withCookie("of the ends")
                        .withFlags(Nets.with(Flag.INSPECTION)));

        assertThat(node.network().connect(end.name()).connection().orElseThrow().ourFlags())
                .isEqualTo(Nets.with(Flag.INSPECTION));
    }

    @Test
    void aHiddenNodeCannotBeReachedThroughARelayEither() {
        ActorNode relay = another(Nets.spec().withFlags(Nets.with(Flag.RELAY)));
        ActorNode hidden = another(NetworkSpec.hidden(Nets.COOKIE).withRegistrar(Nets.REGISTRAR));
        hidden.network().connect(relay.name());
        node.network().addRoute(Nets.routeTo(hidden).withRelay(relay.name()));

        assertCannotConnect(node, hidden.name()).hasMessageContaining("is hidden");
    }

    @Test
    void aPeerThatComesThroughARelayGetsNoMoreThanTheRelay() {
        ActorNode relay = relay();
        ActorNode end = another(NetworkSpec.enabled(Nets.COOKIE)
                .withRegistrar(EmbeddedRegistrar.onPort(Ports.free()))
                .withFlags(Nets.with(Flag.MANAGEMENT))
                .withAcceptor(Acceptor.onPort(0).withFlags(Flags.defaults())));
        chain(8, node, relay, end);

        assertThat(node.network().connect(end.name()).connection().orElseThrow().theirFlags())
                .isEqualTo(Flags.defaults());
    }

    @Test
    void aNodeThatClosesHasItsLastSayThroughARelayToo() {
        ActorNode relay = relay();
        ActorNode leaving = apart(spec -> spec);
        chain(8, leaving, relay, node);
        Puppet watcher = echoOn(node);
        ActorRef target = leaving.spawn(
                () -> Puppet.stoppingWith(ctx -> from(ctx, watcher.ref).send(new byte[1 << 20])));
        leaving.network().connect(node.name());
        watcher.run(ctx -> ctx.monitor(from(ctx, target), MessagePriority.NORMAL));

        leaving.close();

        assertThat(watcher.next()).isInstanceOf(byte[].class);
        assertThat(watcher.next()).isEqualTo(new Down(target, ExitStatus.SHUTDOWN));
    }
}
