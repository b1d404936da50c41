package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.FirstSubscriberCame;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.MessagePriority;
import io.actorboot.NameTakenException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.Watchable;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import io.actorboot.log.SinkOptions;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.ServiceLoader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConnectionTest extends NetTestBase {

    private static final NetworkSpec IMPATIENT = Nets.spec().withHeartbeat(Duration.ofMillis(300), 3);

    @Test
    void nodesConnectOnFirstUseWithAPoolOfLinksAndListEachOther() {
        ActorNode other = another(Nets.spec().withLinks(5).withFlags(Nets.with(Flag.INSPECTION)));
        echoOn(other);
        assertThat(other.network().peers()).isEmpty();

        assertEchoes(node, other);

        assertThat(node.network().peers())
                .extracting(PeerInfo::name)
                .containsExactlyInAnyOrder(far.name(), other.name());
        assertThat(Nets.connection(node, far).links()).isEqualTo(3);
        assertThat(Nets.connection(node, other))
                .extracting(
                        PeerInfo::links,
                        PeerInfo::dialled,
                        PeerInfo::tls,
                        PeerInfo::theirFlags,
                        PeerInfo::ourFlags,
                        PeerInfo::address)
                .containsExactly(
                        5,
                        true,
                        false,
                        Nets.with(Flag.INSPECTION),
                        Flags.defaults(),
                        "127.0.0.1:" + Nets.portOf(other));
        assertThat(node.network().registrar().orElseThrow().nodes()).contains(node.name(), far.name(), other.name());
    }

    @Test
    void twoThatDialEachOtherAtOnceEndWithOneConnectionAndLoseNothing() {
        Puppet here = echoOn(node);
        Puppet there = echoOn(far);
        for (int round = 0; round < 60; round++) {
            node.network().node(far.name()).disconnect();
            eventually(() -> assertThat(far.network().peers()).isEmpty());
            int message = round;
            CyclicBarrier together = new CyclicBarrier(2);
            CompletableFuture<Delivery> back =
                    inBackground(() -> send(together, far.ref("echo", node.name()), message));
            send(together, targetNamed("echo"), message);
            within(back);

            assertThat(List.of(here.next(), there.next())).containsOnly(round);
            assertThat(Nets.connection(node, far).dialled())
                    .isNotEqualTo(Nets.connection(far, node).dialled());
        }
        assertThat(logged("has refused")).isEmpty();
        assertThat(logged("cannot reach")).isEmpty();
    }

    private static Delivery send(CyclicBarrier together, ActorRef target, Object message) {
        assertThatCode(together::await).doesNotThrowAnyException();
        return target.send(message);
    }

    @Test
    void whileAConnectionIsBeingMadeSendsQueueUpToALimitAndIfItFailsEachIsADeadLetter() throws IOException {
        ActorNode other = another(Nets.spec().withRegistrar(EmbeddedRegistrar.onPort(Ports.free())));
        TcpProxy proxy = proxy(node, other);
        proxy.cut();
        ActorRef echo = node.ref("echo", other.name());

        long accepted = IntStream.range(0, 100_001)
                .filter(n -> echo.send(n).isAccepted())
                .count();
        proxy.close();

        assertThat(accepted).isEqualTo(100_000);
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).containsExactly(100_000);
        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.NO_CONNECTION))
                .hasSize(100_000)
                .startsWith(0, 1));
    }

    @Test
    void aCutLinkGivesEachWatchOneNoticeFailsTheCallsAndWorksAgainOnceHealed() {
        ActorNode near = another(IMPATIENT);
        ActorNode other = another(Nets.spec());
        Puppet target = echoOn(other);
        target.run(ctx -> ctx.registerTopic("prices", TopicOptions.defaults().withNotification(true)));
        TcpProxy proxy = proxy(near, other);
        RemoteNode remote = near.network().node(other.name());
        List<Watchable> watched =
                List.of(near.ref(target.ref.address()), remote.ref("echo"), remote.topic("prices"), remote);
        Puppet watcher = puppetOn(near);
        Puppet linked = puppetOn(near);
        watcher.run(ctx -> watched.forEach(ctx::monitor));
        linked.run(ctx -> ctx.link(remote.ref("echo")));

        proxy.cut();
        CompletableFuture<String> waiting =
                remote.ref("echo").withTimeout(Duration.ofHours(1)).callAsync("hi", String.class);

        assertThat(failureOf(waiting))
                .isInstanceOf(NoConnectionException.class)
                .hasMessageContaining("missed 3 heartbeats");
        assertThat(within(near.whenExited(linked.ref)).kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
        proxy.heal();
        assertEchoes(near, other);
        assertThat(watcher.seen())
                .map(Down.class::cast)
                .allMatch(down -> down.status().kind() == ExitStatus.Kind.NO_CONNECTION)
                .map(Down::target)
                .containsExactlyInAnyOrderElementsOf(watched);
        assertThat(target.seen()).hasExactlyElementsOfTypes(FirstSubscriberCame.class, LastSubscriberLeft.class);
    }

    @Test
    void heartbeatsKeepAnIdleConnectionAndThreeMissedOnesFiveSecondsApartEndIt() {
        ActorNode near = another(
                newName(),
                builder ->
                        BuilderSpi.of(builder.network(Nets.spec().withLinks(1))).timeSource(time));
        ActorNode other = another(
                newName(),
                builder ->
                        BuilderSpi.of(builder.network(Nets.spec().withLinks(1))).timeSource(time));
        TcpProxy proxy = proxy(near, other);
        near.network().connect(other.name());

        for (int beat = 1; beat <= 10; beat++) {
            time.awaitAndAdvance(Duration.ofSeconds(5), 2);
            long bytes = 4L * beat;
            eventually(() -> assertThat(List.of(
                            Nets.connection(near, other).bytesIn(),
                            Nets.connection(other, near).bytesIn()))
                    .containsOnly(bytes));
        }
        proxy.cut();
        int beats = 0;
        // A beat sets the next timer before it ends the connection, so a new timer does not call for a fifth beat.
        for (; beats < 4 && !near.network().peers().isEmpty(); beats++) {
            time.advance(Duration.ofSeconds(5));
            eventually(() -> assertThat(near.network().peers().isEmpty()
                            || time.delays().stream()
                                            .filter(Duration.ofSeconds(5)::equals)
                                            .count()
                                    == 1 + other.network().peers().size())
                    .isTrue());
        }

        eventually(() -> assertThat(near.network().peers()).isEmpty());
        assertThat(beats)
                .as("the last heartbeat came just before or just after a beat")
                .isBetween(3, 4);
    }

    @Test
    void afterARestartUnderTheSameNameOldPidsFailAndNamesWork() {
        ActorRef pid = node.ref(echoOn(far).ref.address());
        ActorRef name = targetNamed("echo");
        far.close();
        assertCannotConnect(node, far.name());

        echoOn(another(far.name(), Nets.spec()));

        assertThat(name.call("hi", String.class)).isEqualTo("hi");
        assertThatThrownBy(() -> pid.call("hi", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("earlier start");
    }

    @Test
    void aRestartedNodeReplacesAConnectionThatNobodyHasMissedYet() {
        ActorNode first = another(Nets.spec());
        Puppet watcher = echoOn(node);
        TcpProxy proxy = proxy(first, node);
        first.network().connect(node.name());
        watcher.run(ctx -> ctx.monitor(node.network().node(first.name())));
        proxy.cut();
        first.closeNow();

        assertEchoes(another(first.name(), Nets.spec()), node);

        assertThat(((Down) watcher.next()).status().reason()).contains("it has restarted");
    }

    @Test
    void aNodeThatClosesStillSendsWhatItsProcessesSaidLastAndHowTheyEnded() {
        Puppet watcher = echoOn(node);
        ActorRef target = target(
                () -> Puppet.stoppingWith(ctx -> from(ctx, watcher.ref).send(new byte[4 << 20])),
                SpawnOptions.defaults());
        watcher.run(ctx -> ctx.monitor(target, MessagePriority.NORMAL));

        far.close();

        assertThat((byte[]) watcher.next()).hasSize(4 << 20);
        assertThat(watcher.next()).isEqualTo(new Down(target, ExitStatus.SHUTDOWN));
        awaitLogged(node.name() + " has lost its connection", far.name() + " has closed");
    }

    @Test
    void attemptsAtANodeThatIsDownBackOffUpToASecondAndAreLoggedOnce() {
        ActorNode near = another(
                newName(),
                builder -> BuilderSpi.of(builder.network(Nets.spec())).timeSource(time));
        String name = newName();
        ActorRef echo = near.ref("echo", name).withTimeout(Duration.ofHours(1));
        assertThatThrownBy(() -> echo.call("hi", String.class)).isInstanceOf(NoConnectionException.class);

        for (int millis : List.of(25, 50, 100, 200, 400, 800, 1_000, 1_000)) {
            CompletableFuture<String> call = echo.callAsync("hi", String.class);
            time.awaitAndAdvance(Duration.ofMillis(millis));
            assertThat(failureOf(call)).isInstanceOf(NoConnectionException.class);
        }
        echoOn(another(name, Nets.spec()));
        CompletableFuture<String> call = echo.callAsync("hi", String.class);
        time.advance(Duration.ofSeconds(1));

        assertThat(within(call)).isEqualTo("hi");
        assertThat(logged(near.name() + " cannot reach")).hasSize(1);
    }

    @Test
    void aHiddenNodeDialsAndIsAnsweredButCannotBeDialled() {
        ActorNode hidden = another(NetworkSpec.hidden(Nets.COOKIE).withRegistrar(Nets.REGISTRAR));
        echoOn(hidden);

        assertThat(hidden.network().acceptors()).isEmpty();
        assertCannotConnect(node, hidden.name()).hasMessageContaining("does not know the name");
        hidden.network().connect(node.name());
        assertEchoes(node, hidden);
    }

    @Test
    void byDefaultTheNetworkIsDisabledAndSaysSo() {
        ActorNode alone = another(newName(), builder -> {});
        ActorRef remote = alone.ref("echo", node.name());

        assertThat(alone.network().mode()).isEqualTo(Network.Mode.DISABLED);
        assertThat(remote.send("hi")).isEqualTo(Delivery.NO_CONNECTION);
        assertThatThrownBy(() -> remote.call("hi", String.class))
                .isInstanceOf(NoConnectionException.class)
                .hasMessageContaining("network is disabled");
        assertThat(puppetOn(alone).thrownBy(ctx -> ctx.monitor(remote))).isInstanceOf(NoConnectionException.class);
        assertThat(failureOf(alone.whenExited(remote))).isInstanceOf(NoConnectionException.class);
    }

    @Test
    void staticRoutesGoFirstByWeightThenTheRegistrarThenRelaysAndTheFailureListsThem() {
        int light = Ports.free();
        int heavy = Ports.free();
        node.network()
                .addRoute(NodeRoute.matching("gone@.*").withRelay(far.name()).withWeight(100));
        node.network().addRoute(NodeRoute.matching("gone@.*").withPort(light));
        node.network().addRoute(NodeRoute.matching("g.*").withPort(heavy).withWeight(5));
        node.network().addRoute(NodeRoute.matching("gone").withPort(1));

        assertCannotConnect(node, "gone")
                .hasMessageFindingMatch("tried the route 'g.\\*', at localhost:" + heavy
                        + ": Connection refused; the route 'gone@.\\*', at localhost:" + light
                        + ".*; the embedded registrar .*does not know the name; .*through " + far.name()
                        + ": .*does not accept RELAY");
        assertThat(node.network().routesTo("gone"))
                .extracting(NodeRoute::weight)
                .containsExactly(100, 5, 0);
        assertThat(node.network().removeRoutes("gone@.*")).isTrue();
        assertThat(node.network().routes()).extracting(NodeRoute::pattern).containsExactly("g.*", "gone");
    }

    @Test
    void aRouteCanNameARegistrarMapNamesAndSetTheLogLevel() {
        Registrar elsewhere = EmbeddedRegistrar.onPort(Ports.free());
        ActorNode other = another(Nets.spec().withRegistrar(elsewhere));
        echoOn(other)
                .run(ctx -> ctx.registerTopic("echo", TopicOptions.defaults().withBuffer(1))
                        .publish("event"));
        Queue<LogEntry> lines = new ConcurrentLinkedQueue<>();
        node.logs().addSink("test", lines::add, SinkOptions.defaults());
        node.network()
                .addRoute(Nets.routeTo(other)
                        .withRegistrar(elsewhere)
                        .withNameMapping("alias", "echo")
                        .withLogLevel(LogLevel.DEBUG));
        Puppet subscriber = puppet();

        assertThat(node.ref("alias", other.name()).call("hi", String.class)).isEqualTo("hi");
        subscriber.run(ctx -> ctx.monitor(node.topic("alias", other.name())));

        assertThat(((Event) subscriber.next()).topic().name()).isEqualTo("alias");
        assertThat(lines)
                .extracting(LogEntry::source, LogEntry::level)
                .contains(tuple(LogEntry.Source.NETWORK, LogLevel.DEBUG));
    }

    @Test
    void aNodeBehindAMappedPortIsReachedAtItsAdvertisedAddress() {
        int inner = Ports.free();
        TcpProxy mapping = closing(new TcpProxy(0, () -> inner));
        ActorNode behind = another(NetworkSpec.enabled(Nets.COOKIE)
                .withRegistrar(Nets.REGISTRAR)
                .withAcceptor(
                        Acceptor.onPort(inner).withAdvertisedHost("127.0.0.1").withAdvertisedPort(mapping.port())));
        echoOn(behind);

        assertEchoes(node, behind);

        assertThat(Nets.connection(node, behind).address()).isEqualTo("127.0.0.1:" + mapping.port());
    }

    @Test
    void anAcceptorTakesTheFirstFreePortFrom15000AndAnyOtherMistakeStopsTheStart() {
        NetworkSpec plain = NetworkSpec.enabled(Nets.COOKIE).withRegistrar(Nets.REGISTRAR);
        int first = Nets.portOf(another(plain));

        assertThat(first).isBetween(15_000, 15_999);
        assertThat(Nets.portOf(another(plain))).isBetween(first + 1, 15_999);
        assertThatThrownBy(() -> another(plain.withAcceptor(Acceptor.onPort(first))))
                .hasMessageContainingAll("localhost:" + first, "in use");
        assertThatThrownBy(() -> another(far.name(), plain)).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> another(plain.withAcceptor(Acceptor.defaults().withStack("other"))))
                .hasMessageContaining("'other'");
        assertThatIllegalArgumentException().isThrownBy(() -> NetworkSpec.enabled(" "));
    }

    @Test
    void aRouteCanChooseAnotherStackBesideTheNativeOne() {
        Queue<String> opened = new ConcurrentLinkedQueue<>();
        Stack.Provider tcp =
                ServiceLoader.load(Stack.Provider.class).findFirst().orElseThrow();
        Stack.Provider second = new Stack.Provider() {
            @Override
            public String name() {
                return "second";
            }

            @Override
            public Stack create(StackHost host) {
                Stack inner = tcp.create(host);
                return (Stack) Proxy.newProxyInstance(
                        getClass().getClassLoader(), new Class<?>[] {Stack.class}, (proxy, method, args) -> {
                            if (method.getName().equals("open")) {
                                opened.add(((Peer) args[0]).name());
                            }
                            return method.invoke(inner, args);
                        });
            }
        };
        NetworkSpec spec = Nets.spec().withRoute(Nets.routeTo(far).withStack("second"));
        ActorNode both = another(
                newName(), builder -> BuilderSpi.of(builder.network(spec)).stacks(List.of(tcp, second)));
        echoOn(node);
        echoOn(far);

        assertEchoes(both, node);
        assertEchoes(both, far);

        assertThat(opened).containsExactly(far.name());
    }

    @Test
    void aRouteThatOnlyHasSettingsDoesNotPutTheRegistrarBeforeAStaticRoute() {
        int port = Ports.free();
        node.network()
                .addRoute(NodeRoute.matching("gone@.*")
                        .withLogLevel(LogLevel.INFO)
                        .withWeight(5));
        node.network().addRoute(NodeRoute.matching("gone@.*").withPort(port));

        assertCannotConnect(node, "gone").hasMessageFindingMatch(port + ": Connection refused; the embedded registrar");
    }

    @Test
    void aRefusalIsLoggedAlthoughTheNextWayWorks() {
        ActorNode other = another(Nets.spec());
        node.network()
                .addRoute(Nets.routeTo(other)
                        .withPort(Nets.portOf(other))
                        .withCookie("an earlier cookie")
                        .withWeight(5));
        node.network().addRoute(Nets.routeTo(other).withPort(Nets.portOf(other)));

        node.network().connect(other.name());

        awaitLogged(node.name() + " was refused", "cookie");
    }

    @Test
    void aMappedNameHoldsForKillsExitsAndInspectionToo() {
        ActorNode other = another(Nets.spec()
                .withFlags(Flags.defaults().with(Flag.MANAGEMENT, true).with(Flag.INSPECTION, true)));
        node.network().addRoute(Nets.routeTo(other).withNameMapping("alias", "echo"));
        ActorRef alias = node.ref("alias", other.name());

        ActorRef killed = echoOn(other).ref;
        assertThat(node.inspect(alias, "none")).isEmpty();
        node.kill(alias);
        assertThat(within(other.whenExited(killed)).kind()).isEqualTo(ExitStatus.Kind.KILLED);

        ActorRef stopped = echoOn(other).ref;
        node.exit(alias, ExitStatus.SHUTDOWN);
        assertThat(within(other.whenExited(stopped))).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void aNodeThatClosesWaitsForTheConnectionThatItsLastMessageNeeds() {
        Puppet receiver = echoOn(node);
        ActorNode brief = another(Nets.spec());
        brief.spawn(
                () -> Puppet.stoppingWith(ctx -> brief.ref("echo", node.name()).send("goodbye")));

        brief.close();

        assertThat(receiver.next()).isEqualTo("goodbye");
    }

    @Test
    void andForTheLastOfManyWatchersToBeTold() {
        ActorNode leaving = another(Nets.spec());
        Puppet watcher = echoOn(node);
        ActorRef target = leaving.spawn(Puppet::new);
        IntStream.range(0, 100_000).forEach(n -> leaving.whenExited(target));
        leaving.network().connect(node.name());
        watcher.run(ctx -> ctx.monitor(from(ctx, target)));

        leaving.close();

        assertThat(watcher.next()).isEqualTo(new Down(target, ExitStatus.SHUTDOWN));
    }
}
