package io.actorboot.erlang;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.ProcessSignal;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Monitors, links and exit signals in both directions. */
class WatchesTest extends WithErlang {

    private static final ExitStatus BOOM = ExitStatus.failure("boom");

    /** An Erlang process that does not trap exits, and runs the funs that it is sent. The shell monitors it. */
    private ActorRef worker(Puppet told) {
        erl.eval("{Worker, Monitor} = spawn_monitor(fun Loop() -> receive Do -> Do(), Loop() end end), Shop ! Worker");
        return (ActorRef) told.next();
    }

    private void inWorker(String expressions) {
        assertThat(erl.eval("Shell = self(), Worker ! fun() -> %s, Shell ! done end, probe:next()", expressions))
                .isEqualTo("done");
        exchange();
    }

    private String endOfWorker() {
        return erl.eval("receive {'DOWN', Monitor, process, Worker, Why} -> Why after 30000 -> alive end");
    }

    private Puppet trapping() {
        Puppet shop = known("Shop");
        shop.run(ctx -> ctx.trapExits(true));
        return shop;
    }

    static Stream<Arguments> statuses() {
        return Stream.of(
                Arguments.of(ExitStatus.NORMAL, "normal"),
                Arguments.of(ExitStatus.SHUTDOWN, "shutdown"),
                Arguments.of(BOOM, "{failed,<<\"boom\">>}"),
                Arguments.of(ExitStatus.failure(new ErlangExitException(Tuple.of(atom("own"), 1))), "{own,1}"));
    }

    @ParameterizedTest
    @MethodSource("statuses")
    void erlangMonitorsAPidAndAName(ExitStatus status, String reason) {
        Puppet shop = known("Shop");
        erl.eval("ByPid = monitor(process, Shop), ByName = monitor(process, {shop, Java}), "
                + "demonitor(monitor(process, Shop))");
        exchange();

        shop.ref.send((Puppet.Action) ctx -> {
            there("shell").send(atom("last_words"));
            ctx.stop(status);
        });

        assertThat(erl.next()).isEqualTo("last_words");
        assertThat(erl.eval("receive {'DOWN', ByPid, process, Shop, One} -> One end"))
                .isEqualTo(reason);
        assertThat(erl.eval("receive {'DOWN', ByName, process, {shop, Java}, Two} -> Two end"))
                .isEqualTo(reason);
        assertThat(erl.eval("monitor(process, Shop), element(5, probe:next())")).isEqualTo("noproc");
        assertThat(erl.eval("link(Shop), probe:next() == {'EXIT', Shop, noproc}"))
                .isEqualTo("true");
        assertThat(messagesOfShell()).isEqualTo("[]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "normal|NORMAL",
                "shutdown|SHUTDOWN",
                "{shutdown,why}|SHUTDOWN",
                "killed|KILLED",
                "{bad,\"thing\",<<\"x\">>,#{a => [1.5]}}|FAILED"
            })
    void javaMonitorsAPidAndAName(String reason, ExitStatus.Kind kind) {
        Puppet shop = known("Shop");
        ActorRef worker = worker(shop);
        inWorker("register(worker, self())");
        shop.run(ctx -> List.of(worker, there("worker")).forEach(ctx::monitor));

        erl.eval("Worker ! fun() -> exit(%s) end, ok", reason);

        List<Down> notices = List.of((Down) shop.next(), (Down) shop.next());
        assertThat(notices).extracting(Down::target).containsExactlyInAnyOrder(worker, there("worker"));
        assertThat(notices)
                .extracting(Down::status)
                .allMatch(status -> status.kind() == kind && status.reason().equals(reason));
        assertThat(shop.thrownBy(ctx -> ctx.monitor(worker))).isInstanceOf(NoSuchActorException.class);
        assertThat(shop.thrownBy(ctx -> ctx.link(worker))).isInstanceOf(NoSuchActorException.class);
        assertThat(shop.thrownBy(ctx -> ctx.monitor(there("worker")))).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void aMonitorThatJavaRemovesIsGoneInErlang() {
        ActorRef server = server();
        Puppet shop = puppet();
        shop.run(ctx -> ctx.monitor(server));
        assertThat(erl.eval("length(element(2, process_info(Server, monitored_by)))"))
                .isEqualTo("1");

        shop.run(ctx -> ctx.demonitor(server));
        exchange();

        assertThat(erl.eval("process_info(Server, monitored_by)")).isEqualTo("{monitored_by,[]}");
    }

    private void link(String by, Puppet shop, ActorRef worker) {
        for (String side : by.split(" ")) {
            if (side.equals("java")) {
                shop.run(ctx -> ctx.link(worker.withTimeout(Duration.ofMinutes(1))));
                exchange();
            } else {
                inWorker("link(Shop)");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"java", "erlang"})
    void aLinkEndsTheErlangProcess(String by) {
        Puppet shop = known("Shop");
        link(by, shop, worker(shop));

        node.exit(shop.ref, BOOM);

        assertThat(endOfWorker()).isEqualTo("{failed,<<\"boom\">>}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"java", "erlang"})
    void aLinkEndsTheJavaProcessWithErlangsOwnReason(String by) {
        Puppet shop = known("Shop");
        link(by, shop, worker(shop));
        erl.eval("Watch = monitor(process, Shop)");
        exchange();

        erl.eval("exit(Worker, {bad, [1 | 2]})");

        assertThat(exitOf(shop.ref).kind()).isEqualTo(ExitStatus.Kind.FAILED);
        assertThat(erl.eval("receive {'DOWN', Watch, _, _, Why} -> Why end")).isEqualTo("{bad,[1|2]}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"java", "erlang", "java erlang", "erlang java"})
    void thereIsOneLinkHoweverItWasMade(String by) {
        Puppet shop = trapping();
        ActorRef worker = worker(shop);
        link(by, shop, worker);

        erl.eval("Worker ! fun() -> exit(normal) end, ok");

        assertThat(shop.next()).isEqualTo(new Exit(worker, ExitStatus.NORMAL));
        exchange();
        assertThat(shop.seen()).isEmpty();
        assertThat(node.stats().watches()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"java,java", "java,erlang", "erlang,java", "erlang,erlang"})
    void eitherSideRemovesIt(String madeBy, String removedBy) {
        Puppet shop = trapping();
        ActorRef worker = worker(shop);
        link(madeBy, shop, worker);

        if (removedBy.equals("java")) {
            shop.run(ctx -> ctx.unlink(worker.withTimeout(Duration.ofMinutes(1))));
            exchange();
        } else {
            inWorker("unlink(Shop)");
            exchange();
        }

        assertThat(erl.eval("process_info(Worker, links)")).isEqualTo("{links,[]}");
        erl.eval("exit(Worker, boom)");
        assertThat(endOfWorker()).isEqualTo("boom");
        exchange();
        assertThat(shop.seen()).isEmpty();
        assertThat(node.stats().watches()).isZero();
    }

    @Test
    void bothSidesAgreeAfterLinkingAndUnlinkingAtOnce() {
        Puppet shop = trapping();
        ActorRef worker = worker(shop);
        Random random = new Random(7);
        for (int round = 0; round < 150; round++) {
            erl.type(
                    "Shell = self(), Worker ! fun() -> [case rand:uniform(2) of 1 -> link(Shop); 2 -> "
                            + "unlink(Shop) end || _ <- lists:seq(1, %d)], Shell ! done end, probe:next()",
                    random.nextInt(40));
            for (int steps = random.nextInt(6); steps > 0; steps--) {
                shop.run(random.nextBoolean() ? ctx -> ctx.link(worker) : ctx -> ctx.unlink(worker));
            }
            assertThat(erl.value()).isEqualTo("done");
            exchange();
            exchange();

            assertThat(erl.eval("length(element(2, process_info(Worker, links)))"))
                    .as("round %d", round)
                    .isEqualTo("" + node.stats().watches());
        }
    }

    @Test
    void theNormalEndOfAProcessThatHasLinkedHarmsNobody() {
        Puppet shop = known("Shop");
        link("erlang", shop, worker(shop));

        erl.eval("exit(Shop, normal), Worker ! fun() -> exit(normal) end, ok");

        eventually(() -> assertThat(node.stats().watches()).isZero());
        assertThat(shop.seen()).isEmpty();
    }

    @Test
    void aProcessThatEndsRightAfterLinkingStillGivesItsReason() {
        Puppet shop = known("Shop");
        erl.eval("Shop ! self()");
        ActorRef shell = (ActorRef) shop.next();

        for (int i = 0; i < 300; i++) {
            puppet().ref.send((Puppet.Action) ctx -> {
                ctx.link(shell);
                ctx.stop();
            });
            assertThat(erl.eval("element(3, probe:next())")).isEqualTo("normal");
        }
    }

    @Test
    void onlyAPidCanBeLinkedTo() {
        assertThat(puppet().thrownBy(ctx -> ctx.link(there("shell"))))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("Monitor a name");
    }

    @Test
    void erlangSendsExitSignals() {
        Puppet shop = trapping();
        Puppet plain = known("Plain");

        erl.eval("exit(Shop, normal), exit(Shop, oops), exit(Plain, oops)");

        assertThat(((Exit) shop.next()).status()).isEqualTo(ExitStatus.NORMAL);
        assertThat(((Exit) shop.next()).status().reason()).isEqualTo("oops");
        assertThat(exitOf(plain.ref).reason()).isEqualTo("oops");
        erl.eval("exit(Shop, kill)");
        assertThat(exitOf(shop.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void javaSendsExitSignals() {
        Puppet shop = known("Shop");
        ActorRef worker = worker(shop);
        inWorker("process_flag(trap_exit, true)");
        erl.eval("Shop ! self()");
        ActorRef shell = (ActorRef) shop.next();

        shop.run(ctx -> ctx.node().exit(shell, BOOM));
        assertThat(erl.eval("probe:next() == {'EXIT', Shop, {failed, <<\"boom\">>}}"))
                .isEqualTo("true");

        assertThat(node.signal(worker, ProcessSignal.KILL)).isTrue();
        assertThat(endOfWorker()).isEqualTo("killed");
        assertThat(node.signal(worker, ProcessSignal.KILL)).isFalse();
    }

    @Test
    void aLostConnectionEndsEachWatchOnceAndTheNextUseReconnects() {
        Puppet shop = trapping();
        ActorRef worker = worker(shop);
        ActorRef server = server();
        link("erlang", shop, worker);
        shop.run(ctx -> ctx.link(server));
        shop.run(ctx -> ctx.monitor(there("shell")));
        CompletableFuture<Object> call = server.withTimeout(Duration.ofDays(1)).callAsync(atom("later"), Object.class);
        erl.next();

        erl.eval("disconnect_node(Java)");

        assertThat(failureOf(call)).isInstanceOf(NoConnectionException.class);
        assertThat(endOfWorker()).isEqualTo("noconnection");
        assertThat(List.of(shop.next(), shop.next(), shop.next()))
                .map(notice -> notice instanceof Exit exit ? exit.status() : ((Down) notice).status())
                .allMatch(status -> status.kind() == ExitStatus.Kind.NO_CONNECTION);
        exchange();
        assertThat(shop.seen()).isEmpty();
    }

    @Test
    void aClosingNodeSaysHowItsProcessesHaveEnded() {
        known("Shop");
        erl.eval("monitor(process, Shop), monitor_node(Java, true)");
        exchange();

        node.close();

        assertThat(erl.eval("{element(5, probe:next()), probe:next() == {nodedown, Java}}"))
                .isEqualTo("{shutdown,true}");
        eventually(
                () -> assertThat(Erl.names(epmdPort)).doesNotContain(node.name().replace("@localhost", " ")));
    }

    @Test
    void aCallerOutsideProcessesIsAliveForErlang() {
        var unused = server().callAsync(atom("later"), Object.class);

        erl.eval("{from, {Caller, _}} = probe:next(), monitor(process, Caller), link(Caller)");

        assertThat(messagesOfShell()).isEqualTo("[]");
    }
}
