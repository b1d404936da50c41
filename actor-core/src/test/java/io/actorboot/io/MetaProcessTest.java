package io.actorboot.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Reply;
import io.actorboot.SpawnException;
import io.actorboot.log.LogEntry;
import io.actorboot.log.SinkOptions;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetaProcessTest extends TestNode {

    private final BlockingQueue<Object> journal = new LinkedBlockingQueue<>();
    private Puppet owner;

    private interface Side {
        void run(MetaContext ctx) throws Exception;
    }

    /** Has no thread. It runs the code that it is sent, and writes down all else. */
    private class Quiet implements MetaProcess {

        volatile MetaContext context;

        @Override
        public void onStart(MetaContext ctx) {
            context = ctx;
        }

        @Override
        public void onMessage(MetaContext ctx, Object message) throws Exception {
            if (message instanceof Side side) {
                side.run(ctx);
            } else {
                journal.add(message);
            }
        }

        @Override
        public Object onCall(MetaContext ctx, Object request) {
            return ctx.sender();
        }

        @Override
        public Map<String, String> onInspect(MetaContext ctx) {
            return Map.of("kind", "quiet");
        }

        @Override
        public void onStop(MetaContext ctx, ExitStatus status) {
            journal.add("stopped " + status.kind());
        }
    }

    private MetaProcess running(Side side) {
        return new Quiet() {
            @Override
            public void run(MetaContext ctx) throws Exception {
                side.run(ctx);
            }
        };
    }

    @BeforeEach
    void startTheOwner() {
        owner = puppet();
    }

    private ActorRef spawn(MetaProcess meta) {
        return owner.ask(ctx -> ctx.spawnMeta(meta));
    }

    @Test
    void itsHandlersAnswerAtItsAliasWhileRunBlocks() {
        Gate gate = gate();
        ActorRef meta = spawn(running(ctx -> gate.pass()));
        gate.awaitArrival();

        ActorRef parsed = node.ref(Address.Alias.parse(meta.toString()));

        assertThat(owner.<ActorRef>ask(ctx -> parsed.call("who asks?", ActorRef.class)))
                .isEqualTo(owner.ref);
        assertThat(inspected(meta)).containsEntry("kind", "quiet");
        assertThat(info(owner.ref).details().metaProcesses()).containsExactly(meta.address());
    }

    @Test
    void itIsTheSenderOnBothSidesAndThroughItsContextOnAnyThread() {
        Puppet.Action tellSender = ctx -> owner.received.add(ctx.sender());
        Quiet quiet = new Quiet();
        ActorRef threadless = spawn(quiet);
        ActorRef blocking = spawn(running(ctx -> {
            ctx.owner().send(tellSender);
            gate().pass();
        }));
        assertThat(owner.next()).isEqualTo(blocking);

        threadless.send((Side) ctx -> ctx.owner().send(tellSender));
        quiet.context.send(owner.ref, tellSender);

        assertThat(List.of(owner.next(), owner.next())).containsOnly(threadless);
        assertThatIllegalStateException().isThrownBy(quiet.context::sender);
    }

    @Test
    void ifItsStartThrowsSoDoesTheSpawnAndNothingElseRuns() {
        Throwable thrown = owner.thrownBy(ctx -> ctx.spawnMeta(new Quiet() {
            @Override
            public void onStart(MetaContext own) {
                throw new IllegalStateException("port in use");
            }

            @Override
            public void run(MetaContext own) {
                journal.add("ran");
            }
        }));

        assertThat(thrown).isInstanceOf(SpawnException.class).hasRootCauseMessage("port in use");
        eventually(() -> assertThat(node.stats().processes()).isOne());
        assertThat(journal).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"returns, NORMAL", "throws, FAILED"})
    void itEndsWithRunAndCanBeMonitored(String how, ExitStatus.Kind kind) {
        Gate gate = gate();
        ActorRef meta = spawn(running(ctx -> {
            gate.pass();
            if (how.equals("throws")) {
                throw new IOException("connection reset");
            }
        }));
        owner.run(ctx -> ctx.monitor(meta));

        gate.open();

        assertThat(((Down) owner.next()).status().kind()).isEqualTo(kind);
        assertThat(journal).containsExactly("stopped " + kind);
        assertThat(logged("crashed in run")).hasSize(kind == ExitStatus.Kind.FAILED ? 1 : 0);
        assertThat(info(owner.ref).details().metaProcesses()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"exit, SHUTDOWN", "crash, FAILED", "kill, KILLED", "owner, KILLED"})
    void whateverEndsItRunIsInterruptedAndTheStopCallbackRunsOnce(String how, ExitStatus.Kind kind) {
        Gate gate = gate();
        CompletableFuture<Throwable> interrupt = new CompletableFuture<>();
        ActorRef meta = spawn(running(ctx -> interrupt.complete(catchThrowable(gate::pass))));
        gate.awaitArrival();

        switch (how) {
            case "exit" -> node.exit(meta, ExitStatus.SHUTDOWN);
            case "kill" -> node.kill(meta);
            case "owner" -> node.kill(owner.ref);
            default ->
                meta.send((Side) ctx -> {
                    throw new IOException("broken pipe");
                });
        }

        assertThat(exitOf(meta).kind()).isEqualTo(kind);
        assertThat(within(interrupt)).isInstanceOf(InterruptedException.class);
        assertThat(journal).containsExactly("stopped " + kind);
    }

    @Test
    void anExitSignalComesAfterWhatWasSentAndHighMailBeforeIt() {
        ActorRef meta = spawn(new Quiet());
        Gate gate = gate();
        meta.send((Side) ctx -> gate.pass());
        gate.awaitArrival();

        meta.send("last words");
        node.exit(meta, ExitStatus.NORMAL);
        meta.withPriority(MessagePriority.HIGH).send("high");
        gate.open();

        exitOf(meta);
        assertThat(journal).containsExactly("high", "last words", "stopped NORMAL");
    }

    @Test
    void itWritesWhatItsOwnerSendsFromOnStopBeforeTheOwnerIsGone() {
        ActorRef farewell = node.spawn(() -> new Actor() {
            private ActorRef meta;

            @Override
            public void onStart(ActorContext ctx) {
                meta = ctx.spawnMeta(new Quiet());
            }

            @Override
            public void onStop(ActorContext ctx, ExitStatus status) {
                meta.send("goodbye");
            }
        });

        node.exit(farewell, ExitStatus.SHUTDOWN);

        exitOf(farewell);
        assertThat(journal).containsExactly("goodbye", "stopped SHUTDOWN");
    }

    @Test
    void oneThatDoesNotStopWithItsOwnerIsKilled() {
        useManualTime();
        owner = puppet();
        ActorRef meta = spawn(new Quiet());
        Gate gate = gate();
        meta.send((Side) ctx -> gate.pass());
        gate.awaitArrival();

        node.exit(owner.ref, ExitStatus.NORMAL);
        eventually(() -> assertThat(time.delays()).containsExactly(Duration.ofMillis(1_500), Duration.ofMillis(1_500)));
        time.advance(Duration.ofMillis(1_500));

        assertThat(exitOf(meta).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(exitOf(owner.ref)).isEqualTo(ExitStatus.NORMAL);
    }

    @Test
    void neitherSideCanCallOrGetAnActorsContext() {
        Side tryAll = ctx -> Stream.of(
                        catchThrowable(() -> ctx.owner().call("x", String.class)),
                        catchThrowable(() -> ctx.owner().callAsync("x", String.class)),
                        catchThrowable(ActorContext::current))
                .forEach(journal::add);
        ActorRef meta = spawn(running(ctx -> {
            tryAll.run(ctx);
            gate().pass();
        }));

        meta.send(tryAll);

        eventually(() -> assertThat(journal).hasSize(6).hasOnlyElementsOfType(IllegalStateException.class));
    }

    @Test
    void itSharesTheOwnersEnvironmentAndItsOwnMetaProcessesAreTheOwners() {
        Quiet first = new Quiet();
        Quiet second = new Quiet();
        ActorRef firstRef = spawn(first);
        owner.run(ctx -> ctx.env().set("region", "eu"));

        ActorRef secondRef = first.context.spawnMeta(second);
        node.exit(firstRef, ExitStatus.NORMAL);
        exitOf(firstRef);

        assertThat(second.context.env().get("region")).contains("eu");
        assertThat(info(owner.ref).details().metaProcesses()).containsExactly(secondRef.address());
        node.kill(owner.ref);
        exitOf(owner.ref);
        assertThatThrownBy(() -> second.context.spawnMeta(new Quiet()))
                .isInstanceOf(SpawnException.class)
                .hasMessageContaining("has ended");
    }

    @Test
    void aThousandWithoutRunHoldNoThread() {
        List<ActorRef> metas =
                Stream.generate(() -> spawn(new Quiet())).limit(1_000).toList();

        metas.forEach(meta -> meta.call("alive?", ActorRef.class));

        eventually(() -> assertThat(threadsOf(node)).hasSizeLessThan(200));
    }

    @Test
    void itsLinesHaveTheirOwnSource() {
        node.logs().addSink("journal", journal::add, SinkOptions.defaults());
        Quiet quiet = new Quiet();
        ActorRef meta = spawn(quiet);

        quiet.context.log().info("listening");

        assertThat(((LogEntry) journal.remove()).source()).isEqualTo(LogEntry.Source.META_PROCESS);
        assertThat(line("listening").getMDCPropertyMap()).containsEntry("actor.pid", meta.toString());
    }

    @Test
    void aKeyWithAMetaProcessIsNotIdle() {
        ActorRef keyed = node.spawn(KeyedSpec.of(Puppet::new).withMaxActive(1));
        ActorRef meta = keyed.forKey("connected").call((Puppet.Question<ActorRef>) ctx -> ctx.spawnMeta(new Quiet()));

        exitOf(keyed.forKey("other").call((Puppet.Question<ActorRef>) ActorContext::self));

        assertThat(node.inspect(meta)).isNotEmpty();
    }

    @Test
    void itCanDeferAReplyAndSetItsSendPriority() {
        CompletableFuture<Reply> deferred = new CompletableFuture<>();
        Quiet meta = new Quiet() {
            @Override
            public Object onCall(MetaContext ctx, Object request) {
                deferred.complete(ctx.deferReply());
                return "ignored";
            }
        };
        ActorRef ref = puppet().ask(ctx -> ctx.spawnMeta(meta));
        CompletableFuture<String> call = ref.callAsync("question", String.class);
        within(deferred).send("later");
        assertThat(within(call)).isEqualTo("later");
        assertThatThrownBy(meta.context::deferReply).isInstanceOf(IllegalStateException.class);

        Puppet receiver = puppet();
        Gate gate = block(receiver.ref);
        meta.context.send(receiver.ref, "normal");
        meta.context.setSendPriority(MessagePriority.HIGH);
        meta.context.send(receiver.ref, "high");
        gate.open();
        assertThat(receiver.seen()).containsExactly("high", "normal");
    }
}
