package io.actorboot.erlang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sends, casts and calls in both directions. */
class MessagesTest extends WithErlang {

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void allOfItWorksWhicheverSideDials(boolean javaDials) {
        if (javaDials) {
            node.network().connect(erl.name);
        }
        assertThat(erl.eval("net_adm:ping(Java)")).isEqualTo("pong");
        Puppet shop = known("Shop");
        ActorRef server = server();

        erl.eval("Shop ! one, {shop, Java} ! two, gen_server:cast({shop, Java}, three)");
        server.send(1);
        there("server").send("zwölf");
        server.send(new Cast(List.of(3.5)));

        assertThat(List.of(shop.next(), shop.next(), shop.next()))
                .containsExactly(atom("one"), atom("two"), new Cast(atom("three")));
        assertThat(List.of(erl.next(), erl.next(), erl.next()))
                .containsExactly("{info,1}", "{info,<<\"zwölf\"/utf8>>}", "{cast,[3.5]}");
        assertThat(erl.eval("{gen_server:call(Shop, a), gen_server:call({shop, Java}, b, infinity)}"))
                .isEqualTo("{a,b}");
        assertThat(server.call(7, Long.class)).isEqualTo(7);

        erl.eval("Monitor = monitor(process, Shop), link(Shop)");
        Puppet watcher = puppet();
        watcher.run(ctx -> ctx.monitor(server));
        exchange();
        node.kill(shop.ref);
        node.exit(server, ExitStatus.SHUTDOWN);

        assertThat(erl.eval("lists:sort([probe:next(), probe:next()]) == [{'EXIT', Shop, killed}, "
                        + "{'DOWN', Monitor, process, Shop, killed}]"))
                .isEqualTo("true");
        assertThat(watcher.next()).isEqualTo(new Down(server, ExitStatus.SHUTDOWN));
        assertThat(node.network().peers()).singleElement().satisfies(peer -> {
            assertThat(List.of(peer.name(), peer.stack(), peer.dialled()))
                    .containsExactly(erl.name, "erlang", javaDials);
            assertThat(List.of(peer.messagesIn(), peer.messagesOut(), peer.bytesIn(), peer.bytesOut()))
                    .allMatch(count -> count > 3);
        });
        assertThat(erl.eval("{lists:member(Java, nodes(hidden)), lists:member(Java, nodes())}"))
                .isEqualTo("{true,false}");
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void eachSideCanAnswerTheSender() {
        node.spawn(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        ctx.sender()
                                .send(Tuple.of(message, ctx.self(), ctx.node().ref("echo")));
                    }
                },
                SpawnOptions.named("echo"));

        assertThat(erl.eval(
                        "{echo, Java} ! hi, {hi, Pid, Name} = probe:next(), {node(Pid) == Java, Name == {echo, Java}}"))
                .isEqualTo("{true,true}");
    }

    @Test
    void messagesKeepTheirOrderAmongLargeOnes() {
        Puppet shop = known("Shop");
        erl.eval("[Shop ! {N, binary:copy(<<1>>, N rem 50 * N rem 7 * 30000)} || N <- lists:seq(1, 2000)], ok");
        for (long n = 1; n <= 2_000; n++) {
            Tuple message = (Tuple) shop.next();
            assertThat(message.get(0)).isEqualTo(n);
            eventually(() ->
                    assertThat(node.network().peers().getFirst().queuedBytes()).isLessThan(1 << 24));
            there("shell").send(message).orThrow();
        }

        assertThat(erl.eval("[element(1, probe:next()) || _ <- lists:seq(1, 2000)] == lists:seq(1, 2000)"))
                .isEqualTo("true");
    }

    @Test
    void aCallToAMissingNameFailsWithoutWaitingOnBothSides() {
        assertThat(erl.eval("gen_server:call({nobody, Java}, hi, infinity)")).startsWith("{exit,{noproc,");
        assertThat(erl.eval("gen_server:call({'', Java}, hi, infinity)")).startsWith("{exit,{noproc,");
        assertThatThrownBy(() -> there("nobody").withTimeout(Duration.ofDays(1)).call(1, Object.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("'nobody' on erl@localhost failed: no Erlang process has that address");
        assertThat(messagesOfShell()).isEqualTo("[]");
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly(atom("hi"), atom("hi"));
    }

    @Test
    void anErlangCallerLearnsWhyItHasNoReply() {
        node.spawn(
                () -> new Actor() {
                    @Override
                    public Object onCall(ActorContext ctx, Object request) {
                        return switch (request.toString()) {
                            case "nothing" -> null;
                            case "reject" -> throw new Overdrawn();
                            case "unsendable" -> Instant.EPOCH;
                            case "crash" -> throw new IllegalStateException("boom");
                            default -> {
                                ctx.unhandled();
                                yield null;
                            }
                        };
                    }
                },
                SpawnOptions.named("bank"));
        UnaryOperator<String> call = request -> erl.eval("gen_server:call({bank, Java}, %s, infinity)", request);

        assertThat(call.apply("nothing")).isEqualTo("ok");
        assertThat(call.apply("reject")).isEqualTo("{error,{overdrawn,<<\"by 5\">>}}");
        assertThat(call.apply("what")).startsWith("{exit,{{unhandled,<<\"it has no handler");
        assertThat(erl.eval("{bank, Java} ! {'$gen_call', {self(), no_monitor}, what}, probe:next()"))
                .startsWith("{no_monitor,{error,{unhandled,");
        assertThat(call.apply("unsendable"))
                .startsWith("{exit,{{bad_message,")
                .contains("java.time.Instant has no Erlang term");
        assertThat(erl.eval("gen_server:stop({bank, Java})")).contains("an actor takes no system messages");
        assertThat(erl.eval("rpc:call(Java, erlang, node, [])")).startsWith("{badrpc,");
        assertThat(call.apply("crash")).startsWith("{exit,{{crashed,").contains("IllegalStateException: boom");
        assertThat(messagesOfShell()).isEqualTo("[]");
        assertThat(node.stats().watches()).isZero();
    }

    @Test
    void aFullMailboxFailsAnErlangCaller() {
        Puppet shop = puppet(SpawnOptions.named("shop").withMailboxCapacity(1));
        block(shop.ref);
        shop.ref.send("one");

        assertThat(erl.eval("gen_server:call({shop, Java}, hi, infinity)")).startsWith("{exit,{{mailbox_full,");
    }

    @Test
    void aCallThatWaitsThroughARestartIsAnswered() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("shop", Puppet::new)));
        Gate gate = block(node.ref("shop"));
        node.ref("shop").send(Puppet.crash("boom"));
        erl.type("gen_server:call({shop, Java}, hi, infinity)");
        eventually(() ->
                assertThat(NodeInspector.of(node).waitingFor(node.ref("shop"))).isEqualTo(2));
        gate.open();

        assertThat(erl.value()).isEqualTo("hi");
        assertThat(messagesOfShell()).isEqualTo("[]");
    }

    @Test
    void aRequestWhoseCallerHasGivenUpIsNotRun() {
        Puppet shop = known("Shop");
        Gate gate = block(shop.ref);

        assertThat(erl.eval("gen_server:call(Shop, hi, 50)")).startsWith("{exit,{timeout,");
        exchange();
        gate.open();

        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.EXPIRED)).containsExactly(atom("hi")));
        assertThat(messagesOfShell()).isEqualTo("[]");
    }

    @Test
    void aJavaCallerLearnsHowTheServerHasEnded() {
        ActorRef server = server();

        assertThatThrownBy(() -> server.call(Tuple.of(atom("exit"), Tuple.of(atom("bad"), 7)), Object.class))
                .isInstanceOf(ActorCrashedException.class)
                .hasMessageEndingWith("it has exited with {bad,7}")
                .cause()
                .isInstanceOfSatisfying(
                        ErlangExitException.class,
                        exit -> assertThat(exit.reason()).isEqualTo(Tuple.of(atom("bad"), 7)));
        assertThatThrownBy(() -> server.call(1, Object.class)).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void aLateReplyIsADeadLetterAndLeavesNoMonitor() {
        ActorRef server = server();

        assertThatThrownBy(() -> server.withTimeout(Duration.ofMillis(200)).call(atom("later"), Object.class))
                .isInstanceOf(CallTimeoutException.class);
        eventually(
                () -> assertThat(erl.eval("process_info(Server, monitored_by)")).isEqualTo("{monitored_by,[]}"));
        erl.eval("{from, From} = probe:next(), gen_server:reply(From, late)");

        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly(atom("late")));
    }

    @Test
    void aCallThatIsPassedToAThirdNodeIsAnswered() {
        try (Erl third = new Erl("third@localhost", epmdPort)) {
            CompletableFuture<Atom> reply =
                    server().withTimeout(Duration.ofMinutes(1)).callAsync(atom("later"), Atom.class);
            erl.eval("{shell, 'third@localhost'} ! probe:next()");
            third.eval("{from, From} = probe:next(), gen_server:reply(From, ok)");
            assertThat(within(reply)).isEqualTo(OK);

            known("Shop");
            third.type("gen_server:call({shell, 'erl@localhost'}, passed, infinity)");
            erl.eval("Shop ! probe:next()");
            assertThat(third.value()).isEqualTo("passed");
        }
    }

    @Test
    void aCallThatIsPassedBackToThisNodeIsAnswered() {
        known("Shop");
        CompletableFuture<Atom> reply =
                there("shell").withTimeout(Duration.ofMinutes(1)).callAsync(OK, Atom.class);

        erl.eval("Shop ! probe:next()");

        assertThat(within(reply)).isEqualTo(OK);
    }

    @Test
    void aCallerThatIsCutOffStillHasItsRequestRun() {
        BlockingQueue<Object> run = new LinkedBlockingQueue<>();
        Semaphore gate = new Semaphore(0);
        node.spawn(
                () -> new Actor() {
                    @Override
                    public Object onCall(ActorContext ctx, Object request) throws InterruptedException {
                        gate.acquire();
                        return run.add(request);
                    }
                },
                SpawnOptions.named("slow"));
        erl.eval(
                "[gen_server:send_request({slow, Java}, N) || N <- [1, 2]], net_adm:ping(Java), disconnect_node(Java)");
        eventually(() -> assertThat(node.network().peers()).isEmpty());

        gate.release(2);

        eventually(() -> assertThat(run).containsExactly(1L, 2L));
    }

    @Test
    void aMapThatWouldEndTheConnectionIsRefused() {
        assertThatThrownBy(() -> there("shell").send(Map.of(0.0, 1, -0.0, 2)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("0.0 and -0.0");
    }

    @Test
    void aConfirmedSendSaysWhetherTheProcessWasThere() {
        assertThat(within(there("shell").sendConfirmed(1))).isEqualTo(Delivery.ACCEPTED);
        assertThat(within(there("nobody").sendConfirmed(2))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(messagesOfShell()).isEqualTo("[1]");
        assertThat(erl.eval("length(element(2, process_info(self(), monitored_by)))"))
                .isEqualTo("1"); // its starter
    }

    @Test
    void aliasesAreRefsOnBothSides() {
        assumeTrue(erl.release() >= 24, "aliases came with OTP 24");
        Puppet shop = known("Shop");
        erl.eval("Alias = alias(), Shop ! Alias");
        ActorRef theirs = (ActorRef) shop.next();
        ActorRef ours = shop.ask(ctx -> ctx.addresses().createAlias());

        node.ref(theirs.address()).send(Tuple.of(theirs, ours));
        erl.eval("{Alias, Ours} = probe:next(), Ours ! Ours, unalias(Alias)");

        assertThat(shop.next()).isEqualTo(ours);
        theirs.send("too late");
        assertThat(messagesOfShell()).isEqualTo("[]");
    }

    @Test
    void whatErlangDoesNotHaveIsRefusedWithTheCause() {
        ActorRef server = server();
        Puppet puppet = puppet();

        assertThatThrownBy(() -> server.as(Pool.class).size()).hasMessageContaining("Erlang knows no contracts");
        assertThatThrownBy(() -> server.forKey("a").send(1)).hasMessageContaining("only a pid, a name or an alias");
        assertThatThrownBy(() -> node.inspect(server)).isInstanceOf(NotAllowedException.class);
        assertThatThrownBy(() -> node.network().node(erl.name).spawn("x", SpawnOptions.defaults()))
                .hasMessageContaining("it is an Erlang node");
        assertThat(puppet.thrownBy(ctx -> ctx.monitor(node.topic("news", erl.name))))
                .hasMessageContaining("only a pid or a name can be watched");
        assertThat(server.call(1, Long.class)).isOne();
    }

    @Test
    void aTracedMessageArrives() {
        Puppet shop = known("Shop");

        erl.eval("seq_trace:set_token(label, {any, term}), Shop ! 1, {shop, Java} ! 2, seq_trace:set_token([])");

        assertThat(List.of(shop.next(), shop.next())).containsExactly(1L, 2L);
    }

    static final class Overdrawn extends CallRejectedException {
        Overdrawn() {
            super("by 5");
        }
    }
}
