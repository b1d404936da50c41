package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.internal.process.Ref;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LifeTest extends TestNode {

    @Test
    void aProcessGoesThroughItsStates() {
        Gate starting = gate();
        CompletableFuture<ActorRef> spawn = inBackground(
                () -> node.spawn(() -> Puppet.startingWith(ctx -> starting.pass()), SpawnOptions.named("p")));
        starting.awaitArrival();
        ProcessInfo process = info(node.ref("p"));
        assertThat(process.state()).isEqualTo(ProcessState.STARTING);
        assertThat(spawn).isNotDone();
        starting.open();
        ActorRef ref = within(spawn);
        awaitState(ref, ProcessState.IDLE);

        Puppet other = puppet();
        Gate answering = block(other.ref);
        Gate stubborn = gate();
        ref.send((Puppet.Action) ctx -> {
            other.run(nothing -> {});
            stubborn.passIgnoringInterrupts();
        });
        awaitState(ref, ProcessState.WAITING);
        assertThat(process.details().waitingFor()).isEqualTo(other.ref.address());
        assertThat(NodeInspector.of(node).countByState())
                .containsEntry(ProcessState.WAITING, 1L)
                .containsEntry(ProcessState.RUNNING, 1L)
                .containsEntry(ProcessState.IDLE, 0L);
        answering.open();
        stubborn.awaitArrival();
        assertThat(process.state()).isEqualTo(ProcessState.RUNNING);
        node.kill(ref);
        assertThat(process.state()).isEqualTo(ProcessState.ZOMBIE);
        stubborn.open();
        exitOf(ref);
        assertThat(process.state()).isEqualTo(ProcessState.DEAD);
    }

    @Test
    void aFailedStartGivesTheCauseAndReleasesEverything() {
        Puppet other = puppet();
        IOException cause = new IOException("no disk");
        Puppet failing = new Puppet() {
            @Override
            public void onStart(ActorContext ctx) throws IOException {
                ctx.addresses().createAlias();
                ctx.monitor(other.ref);
                ctx.sendAfter(Duration.ofHours(1), ctx.self(), "tick");
                other.received.add(
                        ctx.spawn(Puppet::new, SpawnOptions.defaults().withLinkToParent(true)));
                throw cause;
            }
        };
        assertThatThrownBy(() -> node.spawn(() -> failing, SpawnOptions.named("p")))
                .isInstanceOf(SpawnException.class)
                .hasMessageContainingAll("'p'", "no disk")
                .cause()
                .isSameAs(cause);
        exitOf((ActorRef) other.next());
        NodeStats left = node.stats();
        assertThat(List.of(left.processes() - 1, left.names(), left.aliases(), left.watches(), left.timers()))
                .containsOnly(0L);
        assertThat(failing.stops).isEmpty();
        assertThat(logged("no disk")).hasSize(1);
    }

    @Test
    void aStartThatTakesFiveSecondsFails() {
        useManualTime();
        Gate gate = gate();
        CompletableFuture<ActorRef> spawn = inBackground(
                () -> node.spawn(() -> Puppet.startingWith(ctx -> gate.pass()), SpawnOptions.named("slow")));
        gate.awaitArrival();
        time.awaitAndAdvance(Duration.ofSeconds(5));
        assertThat(failureOf(spawn))
                .isInstanceOf(SpawnException.class)
                .hasMessageContaining("within 5 s")
                .hasCauseInstanceOf(TimeoutException.class);
        assertThat(node.stats().names()).isZero();
        assertThat(logged("failed to start")).singleElement().asString().contains("Gate.pass");
    }

    @Test
    void aFactoryThatThrowsOrGivesNullFailsTheSpawn() {
        assertThatThrownBy(() -> node.spawn(() -> {
                    throw new IOException("no file");
                }))
                .isInstanceOf(SpawnException.class)
                .hasCauseInstanceOf(IOException.class);
        assertThatThrownBy(() -> node.spawn(() -> null)).hasMessageContaining("the factory returned null");
    }

    @Test
    void anErrorEndsTheProcessAndIsLoggedOnce() {
        record Explode() {}
        ActorRef ref = node.spawn(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        throw new StackOverflowError("too deep");
                    }
                },
                SpawnOptions.named("bomb"));
        ref.send(new Explode());
        ExitStatus status = exitOf(ref);
        assertThat(status.kind()).isEqualTo(ExitStatus.Kind.FAILED);
        assertThat(status.cause()).isInstanceOf(StackOverflowError.class);
        assertThat(logged("Explode"))
                .singleElement()
                .asString()
                .contains("'bomb'", ref.toString(), "too deep", "LifeTest");
        assertThat(deadLetters(DeadLetter.Reason.CRASHED)).containsExactly(new Explode());
    }

    @Test
    void stopTakesEffectAfterTheCallback() {
        Puppet puppet = puppet();
        Gate gate = block(puppet.ref);
        puppet.ref.send((Puppet.Action) ctx -> {
            ctx.stop(ExitStatus.failure("enough"));
            puppet.received.add(ctx.addresses().createAlias().address().getClass());
        });
        puppet.ref.send("too late");
        gate.open();
        assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.failure("enough"));
        assertThat(exitOf(puppet.ref)).as("after death too").isEqualTo(ExitStatus.failure("enough"));
        assertThat(puppet.stops).hasSize(1);
        assertThat(puppet.received).containsExactly(Address.Alias.class);
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("too late");
    }

    @Test
    void aProcessMayStopAsItStarts() {
        assertThat(exitOf(node.spawn(() -> Puppet.startingWith(ActorContext::stop))))
                .isEqualTo(ExitStatus.NORMAL);
    }

    @Test
    void inOnStopOnlySendingWorks() {
        Puppet other = puppet();
        List<Puppet.Action> refused = List.of(
                ctx -> ctx.spawn(Puppet::new),
                ctx -> ctx.node().spawn(Puppet::new),
                ctx -> ctx.link(other.ref),
                ctx -> ctx.monitor(other.ref),
                ctx -> ctx.sendAfter(Duration.ZERO, other.ref, "tick"),
                ctx -> ctx.addresses().register("late"),
                ctx -> ctx.addresses().createAlias(),
                ctx -> ctx.env().set("a", 1),
                ctx -> other.ref.call("hi", String.class),
                ctx -> other.ref.callAsync("hi", String.class));
        ActorRef ref = node.spawn(() -> Puppet.stoppingWith(
                ctx -> refused.forEach(action -> other.ref.send(catchThrowable(() -> action.run(ctx))))));
        node.exit(ref, ExitStatus.NORMAL);
        exitOf(ref);
        assertThat(other.seen())
                .hasSameSizeAs(refused)
                .allSatisfy(thrown -> assertThat((Throwable) thrown)
                        .isInstanceOf(IllegalStateException.class)
                        .hasMessageContaining("in onStop"));
    }

    @ParameterizedTest
    @CsvSource({
        "NORMAL,0",
        "SHUTDOWN,0",
        "BUDGET_EXCEEDED,2",
        "FAILED,1",
        "KILLED,1",
        "RESTARTS_EXCEEDED,1",
        "UNREGISTERED,1",
        "NO_CONNECTION,1"
    })
    void eachKindOfExitHasItsCode(ExitStatus.Kind kind, int code) {
        ExitStatus status = ExitStatus.of(kind, "why", null);
        assertThat(status.code()).isEqualTo(code);
        assertThat(status.isNormal()).isEqualTo(code == 0);
    }

    @Test
    void theContextRefusesOtherThreadsAndOtherProcesses() {
        Puppet puppet = puppet();
        ActorContext leaked = puppet.ask(ctx -> ActorContext.current());
        assertThatIllegalStateException().isThrownBy(leaked::self).withMessageContaining("ctx.executor()");
        assertThat(puppet().thrownBy(ctx -> leaked.stop())).isInstanceOf(IllegalStateException.class);
        assertThatIllegalStateException().isThrownBy(ActorContext::current);
        assertThat(puppet.<ActorRef>ask(ctx -> leaked.self())).isEqualTo(puppet.ref);
    }

    @Test
    void aKillEndsAnIdleProcessAtOnce() {
        useManualTime();
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.trapExits(true));
        node.kill(puppet.ref);
        assertThat(puppet.ref.send("hi")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(exitOf(puppet.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(puppet.stops).hasSize(1);
    }

    @Test
    void aKillInterruptsABusyProcessWhoseContextThenRefusesEverything() {
        useManualTime();
        Gate gate = gate();
        List<Object> seen = new CopyOnWriteArrayList<>();
        ActorRef ref = node.spawn(
                () -> Puppet.stoppingWith(ctx -> seen.add(Thread.currentThread().isInterrupted())));
        ref.send((Puppet.Action) ctx -> {
            seen.add(catchThrowable(gate::pass).getClass());
            seen.add(catchThrowable(ctx::self).getMessage());
            Thread.currentThread().interrupt();
        });
        gate.awaitArrival();
        node.kill(ref);
        assertThat(exitOf(ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(seen).hasSize(3).startsWith(InterruptedException.class).endsWith(false);
        assertThat(seen.get(1)).asString().contains("was killed");
    }

    @Test
    void aCallbackThatIgnoresAKillIsAbandonedAfterTwoSeconds() {
        useManualTime();
        Puppet stuck = puppet(SpawnOptions.named("stuck"));
        Gate gate = gate();
        CompletableFuture<Object> running = stuck.askAsync(ctx -> {
            gate.passIgnoringInterrupts();
            return "late";
        });
        CompletableFuture<String> queued = stuck.ref.callAsync("queued", String.class);
        gate.awaitArrival();
        assertThat(puppet().ref.call("others run on", String.class)).isEqualTo("others run on");

        node.kill(stuck.ref);
        time.advance(Duration.ofMillis(1_999));
        assertThat(info(stuck.ref).state()).isEqualTo(ProcessState.ZOMBIE);
        eventually(() -> assertThat(Ref.of(stuck.ref).process().stack()).isNotEmpty());
        time.advance(Duration.ofMillis(1));

        assertThat(exitOf(stuck.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(List.of(failureOf(running), failureOf(queued))).allMatch(NoSuchActorException.class::isInstance);
        assertThat(logged("abandoned")).singleElement().asString().contains("'stuck'", "passIgnoringInterrupts");
        puppet(SpawnOptions.named("stuck"));
        gate.open();
        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.LATE_REPLY)).containsExactly("late"));
        node.close();
        assertThat(stuck.stops).isEmpty();
    }

    @Test
    void anOnStopThatNeverReturnsCanBeKilledToo() {
        useManualTime();
        Gate gate = gate();
        ActorRef ref = node.spawn(() -> Puppet.stoppingWith(ctx -> gate.passIgnoringInterrupts()));
        node.exit(ref, ExitStatus.SHUTDOWN);
        gate.awaitArrival();
        node.kill(ref);
        time.advance(Duration.ofSeconds(2));
        assertThat(exitOf(ref)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void anInterruptThatAHandlerLeavesBehindReachesNoOtherMessage() {
        Puppet puppet = puppet();
        Gate gate = block(puppet.ref);
        puppet.ref.send((Puppet.Action) ctx -> Thread.currentThread().interrupt());
        CompletableFuture<Boolean> next =
                puppet.askAsync(ctx -> Thread.currentThread().isInterrupted());
        gate.open();
        assertThat(within(next)).isFalse();
    }

    @Test
    void releaseKeepsItsOrderAndAFailingStepSkipsNoOther() {
        Gate inOnStop = gate();
        Puppet watcher = puppet();
        Puppet dying = new Puppet() {
            @Override
            public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
                inOnStop.pass();
                throw new IOException("onStop failed");
            }
        };
        dying.ref = node.spawn(() -> dying, SpawnOptions.named("dying"));
        Puppet linked = dying.child(SpawnOptions.defaults().withLinkToParent(true));
        Puppet unlinked = dying.child(SpawnOptions.defaults());
        assertThat(unlinked.ask(ActorContext::parent)).contains(dying.ref);
        dying.run(ctx -> {
            ctx.sendAfter(Duration.ofHours(1), ctx.self(), "tick");
            ctx.monitor(watcher.ref);
        });
        watcher.run(ctx -> ctx.monitor(dying.ref));
        CompletableFuture<Object> deferred = dying.askAsync(ActorContext::deferReply);
        CompletableFuture<List<Long>> atExit = node.whenExited(dying.ref)
                .thenApply(status -> List.of(node.stats().names(), node.stats().processes()));

        dying.ref.send(Puppet.crash("boom"));
        inOnStop.awaitArrival();
        assertThat(exitOf(linked.ref).cause()).hasMessage("boom");
        assertThat(unlinked.ask(ActorContext::parent)).isEmpty();
        assertThat(node.stats().timers()).isZero();
        assertThat(node.stats().watches()).as("only the one on it").isEqualTo(1);
        assertThat(node.stats().names()).isEqualTo(1);
        assertThat(deferred).isNotDone();
        assertThat(watcher.seen()).isEmpty();

        inOnStop.open();
        assertThat(within(atExit)).containsExactly(0L, 2L);
        assertThat(failureOf(deferred)).isInstanceOf(NoSuchActorException.class);
        assertThat(watcher.next()).isEqualTo(new Down(dying.ref, exitOf(dying.ref)));
        assertThat(logged("onStop failed")).hasSize(1);
    }

    @Test
    void aRefToADeadProcessDoesNotKeepItsActorOrLastMessageAlive() {
        Puppet puppet = puppet();
        ActorRef ref = puppet.ref;
        Object message = new Object();
        WeakReference<Object> lastMessage = new WeakReference<>(message);
        ref.call(message, Object.class);
        WeakReference<Object> actor = new WeakReference<>(puppet);
        message = null;
        puppet = null;
        eventually(() -> {
            System.gc();
            assertThat(lastMessage.refersTo(null)).isTrue();
        });
        node.kill(ref);
        eventually(() -> {
            System.gc();
            assertThat(actor.refersTo(null)).isTrue();
        });
        assertThat(exitOf(ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void aProcessHasOneNameAndAnyNumberOfAliases() {
        Puppet puppet = puppet();
        ActorRef name = node.ref("p");
        assertThat(name.send("early")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        puppet.run(ctx -> ctx.addresses().register("p"));
        ActorRef first = puppet.ask(ctx -> ctx.addresses().createAlias());
        ActorRef second = puppet.ask(ctx -> ctx.addresses().createAlias());
        for (ActorRef ref : List.of(puppet.ref, name, first, node.ref(second.address()))) {
            assertThat(ref.call((Puppet.Question<Address>) ActorContext::addressedAs))
                    .isEqualTo(ref.address());
        }
        assertThat(puppet.thrownBy(ctx -> ctx.addresses().register("q"))).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> puppet(SpawnOptions.named("p")))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining(puppet.ref.toString());
        assertThat(puppet().thrownBy(ctx -> ctx.addresses().dropAlias(first)))
                .isInstanceOf(IllegalArgumentException.class);

        puppet.run(ctx -> {
            ctx.addresses().dropAlias(first);
            ctx.addresses().unregister();
        });
        assertThat(List.of(name.send(1), first.send(2), second.send(3)))
                .containsExactly(Delivery.NO_SUCH_ACTOR, Delivery.NO_SUCH_ACTOR, Delivery.ACCEPTED);
        Puppet successor = puppet(SpawnOptions.named("p"));
        name.send("bound late");
        assertThat(successor.next()).isEqualTo("bound late");
    }

    @Test
    void aSignalToANameThatNobodyHasIsADeadLetter() {
        node.kill(node.ref("typo"));
        assertThat(deadLetters)
                .extracting(DeadLetter::target)
                .containsExactly(node.ref("typo").address());
        assertThat(failureOf(node.whenExited(node.ref("typo")))).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void anExceptionThatCannotEvenBePrintedIsAnOrdinaryCrash() {
        class Unprintable extends RuntimeException {
            @Override
            public String getMessage() {
                throw new IllegalStateException("no message");
            }
        }
        Puppet puppet = puppet();
        Throwable thrown = catchThrowable(() -> puppet.run(ctx -> {
            throw new Unprintable();
        }));
        assertThat(thrown.getClass()).isEqualTo(ActorCrashedException.class);
        assertThat(exitOf(puppet.ref).reason()).contains("Unprintable");
        assertThat(logged("crashed on")).hasSize(1);
    }
}
