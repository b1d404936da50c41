package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.actorboot.spi.NodeSpi;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NodeTest extends TestNode {

    @ParameterizedTest
    @CsvSource({"shop, shop@localhost", "shop@example, shop@example", "café, café@localhost"})
    void aBareNameGetsLocalhost(String given, String name) {
        try (ActorNode other = ActorNode.start(given)) {
            assertThat(other.name()).isEqualTo(name);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "@host", "shop@", "a@b@c"})
    void aMalformedNodeNameIsRefused(String name) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ActorNode.start(name))
                .withMessageContaining("node name");
    }

    @Test
    void namesAreOneTo255Bytes() {
        assertThat(puppet(SpawnOptions.named("x".repeat(255))).ref.call("hi", String.class))
                .isEqualTo("hi");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SpawnOptions.named("é".repeat(128)))
                .withMessageContaining("256");
        assertThatIllegalArgumentException().isThrownBy(() -> node.ref(""));
        assertThatIllegalArgumentException().isThrownBy(() -> ActorNode.builder("n".repeat(250)));
    }

    @Test
    void aPidFromAnEarlierIncarnationReachesNobody() {
        Address old;
        try (ActorNode first = ActorNode.start("again")) {
            old = Address.Pid.parse(first.spawn(Puppet::new).toString());
            assertThat(first.ref(old).send("hi")).isEqualTo(Delivery.ACCEPTED);
        }
        try (ActorNode second = ActorNode.start("again")) {
            Address.Pid fresh = (Address.Pid) second.spawn(Puppet::new).address();
            assertThat(fresh.id()).isEqualTo(((Address.Pid) old).id());
            assertThat(second.ref(old).send("hi")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        }
    }

    @Test
    void aRunningNodeKeepsTheJvmAliveAndAClosedOneLeavesNoThread() throws Exception {
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().endsWith(node.name()))
                .anyMatch(thread -> !thread.isDaemon());
        Gate gate = block(puppet().ref);
        assertThat(threadsOf(node)).anyMatch(line -> line.contains("runner"));
        gate.open();
        node.close();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().endsWith(node.name()));
    }

    @Test
    void closeRefusesOutsidersFinishesAcceptedWorkAndStopsInReverseOrder() {
        List<String> stopped = new CopyOnWriteArrayList<>();
        Puppet last = puppet();
        for (String name : List.of("a", "b", "c")) {
            node.spawn(() -> Puppet.stoppingWith(ctx -> stopped.add(name)));
        }
        Puppet worker = puppet();
        worker.run(ctx -> ctx.trapExits(true));
        Gate gate = block(worker.ref);
        worker.ref.send((Puppet.Action) ctx -> last.ref.send("passed on"));

        CompletableFuture<Void> closing = CompletableFuture.runAsync(node::close);
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        assertThat(last.ref.send("late")).isEqualTo(Delivery.NODE_CLOSING);
        assertThatThrownBy(() -> last.ref.call("late", String.class)).hasMessageContaining("the node is closing");
        assertThatThrownBy(() -> node.spawn(Puppet::new)).isInstanceOf(SpawnException.class);
        assertThat(stopped).isEmpty();
        gate.open();
        within(closing);

        assertThat(last.received).containsExactly("passed on");
        assertThat(stopped).containsExactly("c", "b", "a");
        assertThat(worker.stops).containsExactly(ExitStatus.SHUTDOWN);
    }

    @Test
    void closeWaitsForADeferredReply() {
        Puppet server = puppet();
        CompletableFuture<Object> answer = server.askAsync(ctx -> {
            Reply reply = ctx.deferReply();
            return ctx.sendAfter(Duration.ofMillis(100), ctx.self(), (Puppet.Action) later -> reply.send("done"));
        });
        node.close();
        assertThat(within(answer)).isEqualTo("done");
    }

    @Test
    void closeAlsoStopsChildrenThatAreNotLinked() {
        Puppet grandchild = puppet().child(SpawnOptions.defaults()).child(SpawnOptions.defaults());
        node.close();
        assertThat(grandchild.stops).containsExactly(ExitStatus.SHUTDOWN);
    }

    @Test
    void closeStopsAChildBeforeTheOlderProcessesThatItUses() {
        Puppet store = puppet();
        puppet().run(ctx -> ctx.spawn(() -> Puppet.stoppingWith(own -> store.ref.send("flush"))));

        node.close();

        assertThat(store.received).containsExactly("flush");
    }

    @Test
    void drainingEndsAfterTenSeconds() {
        useManualTime();
        Puppet restless = puppet();
        restless.ref.send(new Puppet.Action() {
            @Override
            public void run(ActorContext ctx) {
                ctx.self().send(this);
            }
        });
        CompletableFuture<Void> closing = CompletableFuture.runAsync(node::close);
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        time.advance(Duration.ofSeconds(9));
        eventually(() -> assertThat(logged("still waits for")).hasSize(1));
        assertThat(restless.stops).isEmpty();
        time.advance(Duration.ofSeconds(1));
        within(closing);
        assertThat(restless.stops).containsExactly(ExitStatus.SHUTDOWN);
    }

    @Test
    void closeReportsTheFirstTenEveryFiveSecondsAndKillsAfterThreeMinutes() {
        useManualTime();
        IntStream.range(0, 12).forEach(n -> puppet());
        Puppet stuck = puppet(SpawnOptions.named("stuck"));
        block(stuck.ref);
        stuck.ref.send("queued");
        CompletableFuture<Void> closing = CompletableFuture.runAsync(node::close);
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());

        time.advance(Duration.ofSeconds(5));
        eventually(() -> assertThat(logged("still waits for 13 processes")).hasSize(1));
        String report = logged("still waits for").getFirst();
        assertThat(report)
                .contains("'stuck' (Puppet, " + stuck.ref + ") is RUNNING with 1 in its mailbox", "Gate.pass");
        assertThat(report.lines().filter(line -> line.contains("in its mailbox")))
                .hasSize(10);
        time.advance(Duration.ofSeconds(174));
        eventually(() -> assertThat(logged("still waits for")).hasSize(2));
        assertThat(closing).isNotDone();

        time.advance(Duration.ofSeconds(1));
        within(closing);
        assertThat(logged("has not closed within 180 s, and kills"))
                .singleElement()
                .asString()
                .contains("'stuck'");
        assertThat(exitOf(stuck.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void closeNowKillsAtOnceAndCutsAGracefulCloseShort() {
        useManualTime();
        Puppet busy = puppet();
        block(busy.ref);
        CompletableFuture<Void> closing = CompletableFuture.runAsync(node::close);
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        node.closeNow();
        within(closing);
        node.close();
        assertThat(busy.stops).extracting(ExitStatus::kind).containsExactly(ExitStatus.Kind.KILLED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHandlerMayCloseItsOwnNode(boolean now) {
        Puppet closer = puppet();
        closer.ref.send((Puppet.Action) ctx -> {
            ActorNode own = ctx.node();
            if (now) {
                own.closeNow();
            } else {
                own.close();
            }
            closer.received.add("returned");
        });
        assertThat(closer.next()).isEqualTo("returned");
        assertThat(exitOf(closer.ref).kind()).isEqualTo(now ? ExitStatus.Kind.KILLED : ExitStatus.Kind.SHUTDOWN);
    }

    @Test
    void processesOfTwoNodesInOneJvmCallEachOther() {
        try (ActorNode other = ActorNode.start("other")) {
            ActorRef far = other.spawn(Puppet::new);
            Puppet.Question<String> where = ctx -> Thread.currentThread().getName();
            assertThat(puppet().<String>ask(ctx -> far.callAsync(where).join())).endsWith("other@localhost");
        }
    }

    @Test
    void callbacksUseTheNodesClassLoaderAndInheritNoThreadLocals() {
        ClassLoader loader = new URLClassLoader(new URL[0]);
        InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
        user.set("ann");
        start(builder -> builder.classLoader(loader));
        Puppet puppet = puppet();
        assertThat(puppet.<ClassLoader>ask(ctx -> Thread.currentThread().getContextClassLoader()))
                .isSameAs(loader);
        assertThat(puppet.<String>ask(ctx -> user.get())).isNull();
    }

    @Test
    void aRegisteredFactoryIsSpawnedByName() {
        node.registerFactory("puppet", Puppet::new);
        ActorRef ref = node.spawn("puppet", SpawnOptions.defaults().withArgs(1, "two"));
        assertThat(ref.call((Puppet.Question<List<Object>>) ActorContext::args)).containsExactly(1, "two");
        assertThatThrownBy(() -> node.spawn("pupet", SpawnOptions.defaults()))
                .isInstanceOf(SpawnException.class)
                .hasMessageContainingAll("'pupet'", "[puppet]");
        assertThatThrownBy(() -> node.registerFactory("puppet", Puppet::new)).isInstanceOf(NameTakenException.class);
    }

    @Test
    void environmentsMergeWithLaterWinningAndKeysIgnoreCase() {
        start(builder -> builder.env("a", "node").env("b", "node").env("c", "node"));
        Puppet parent = puppet(SpawnOptions.defaults().withEnv("B", "parent").withEnv("C", "parent"));
        node.env().set("d", "later");
        Puppet child = parent.child(SpawnOptions.defaults().withEnv("c", "options"));

        assertThat(child.<Map<String, Object>>ask(ctx -> ctx.env().list()))
                .containsExactly(entry("a", "node"), entry("b", "parent"), entry("c", "options"), entry("d", "later"));
        assertThat(parent.<Optional<Object>>ask(ctx -> ctx.env().get("D"))).isEmpty();

        parent.run(ctx -> ctx.env().set("A", "changed"));
        child.run(ctx -> ctx.env().remove("B"));
        assertThat(child.<Set<String>>ask(ctx -> ctx.env().list().keySet())).containsExactly("a", "c", "d");
        assertThat(child.<Optional<Object>>ask(ctx -> ctx.env().get("A"))).contains("node");
        assertThat(parent.<Collection<Object>>ask(ctx -> ctx.env().list().values()))
                .containsExactly("changed", "parent", "parent");
        assertThat(node.env().get("a")).contains("node");
    }

    @Test
    void closeLetsAChainOfAsyncCallsFinish() {
        Puppet back = puppet();
        Gate gate = block(back.ref);
        CompletableFuture<Object> answer = puppet().askAsync(ctx -> back.ref
                .callAsync("one", String.class)
                .thenCompose(one -> back.ref.callAsync(one + " two", String.class)));
        CompletableFuture<Void> closing = CompletableFuture.runAsync(node::close);
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        gate.open();
        assertThat(within(answer)).isEqualTo("one two");
        within(closing);
    }

    @Test
    void whatOnStopSendsToAnEarlierProcessIsHandledAndAnInterruptDoesNotCutCloseShort() {
        Puppet journal = puppet();
        node.spawn(() -> Puppet.stoppingWith(ctx -> {
            journal.ref.send((Puppet.Action) busy ->
                    eventually(() -> assertThat(info(journal.ref).mailboxSize()).isEqualTo(21)));
            IntStream.range(0, 20).forEach(journal.ref::send);
        }));
        Thread.currentThread().interrupt();
        node.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(journal.received).hasSize(20);
        assertThat(journal.stops).containsExactly(ExitStatus.SHUTDOWN);
    }

    @Test
    void processesWithNothingToDoAsTheyEndAreShutDownToo() {
        List<ActorRef> plain = Stream.generate(() -> node.spawn(() -> new Actor() {}))
                .limit(10_000)
                .toList();
        node.close();
        assertThat(plain.stream().map(this::exitOf).distinct()).containsExactly(ExitStatus.SHUTDOWN);
    }
}
