package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SignalTest extends TestNode {

    private Puppet paused() {
        Puppet puppet = puppet();
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        return puppet;
    }

    /** Inspection passes a pause, and is served only after every signal that came before it. */
    private void settle(Puppet puppet) {
        eventually(() -> assertThat(node.inspect(puppet.ref)).isEmpty());
    }

    @ParameterizedTest
    @CsvSource({"TERM, SHUTDOWN, shutdown", "INT, FAILED, interrupted"})
    void termAndIntEndAProcessAfterItsCurrentMessageEvenIfItTrapsExits(
            ProcessSignal signal, ExitStatus.Kind kind, String reason) {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.trapExits(true));
        Gate gate = block(puppet.ref);
        puppet.ref.send("queued");

        assertThat(node.signal(puppet.ref, signal)).isTrue();
        assertThat(info(puppet.ref).state()).isEqualTo(ProcessState.RUNNING);
        gate.open();

        assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.of(kind, reason, null));
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("queued");
        assertThat(node.signal(puppet.ref, signal)).isFalse();
    }

    @Test
    void killKillsAndCanBeNeitherBlockedNorHandled() {
        Puppet puppet = puppet();

        assertThat(puppet.thrownBy(ctx -> ctx.signals().block(ProcessSignal.KILL)))
                .hasMessageContaining("KILL cannot be blocked");
        assertThat(puppet.thrownBy(ctx -> ctx.signals().handle(ProcessSignal.KILL, other -> {})))
                .hasMessageContaining("KILL cannot be handled");
        block(puppet.ref);
        node.signal(puppet.ref, ProcessSignal.KILL);

        assertThat(exitOf(puppet.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void aSignalToANameThatNobodyHasIsADeadLetter() {
        assertThat(node.signal(node.ref("nobody"), ProcessSignal.TERM)).isFalse();
        assertThat(node.signalTree(node.ref("nobody"), ProcessSignal.PAUSE)).isZero();

        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR))
                .containsExactly(ProcessSignal.TERM, ProcessSignal.PAUSE);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KILL")
    void aBlockedSignalWaitsOnceAndThenGoesToItsHandlerInPlaceOfTheDefault(ProcessSignal signal) {
        Puppet puppet = puppet();
        puppet.run(ctx -> {
            ctx.signals().handle(signal, own -> puppet.received.add(own.self()));
            ctx.signals().block(signal);
        });

        node.signal(puppet.ref, signal);
        node.signal(puppet.ref, signal);
        assertThat(puppet.<Set<ProcessSignal>>ask(ctx -> ctx.signals().pending()))
                .containsExactly(signal);
        assertThat(puppet.seen()).isEmpty();
        puppet.run(ctx -> ctx.signals().unblock(signal));

        assertThat(puppet.seen()).containsExactly(puppet.ref);
        assertThat(puppet.<Set<ProcessSignal>>ask(ctx -> ctx.signals().pending()))
                .isEmpty();
    }

    @Test
    void afterAResetTheDefaultActsOnAPendingSignal() {
        Puppet puppet = puppet();
        puppet.run(ctx -> {
            ctx.signals().handle(ProcessSignal.TERM, own -> {});
            ctx.signals().block(ProcessSignal.TERM);
        });
        node.signal(puppet.ref, ProcessSignal.TERM);

        puppet.run(ctx -> {
            ctx.signals().reset(ProcessSignal.TERM);
            ctx.signals().unblock(ProcessSignal.TERM);
        });

        assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void aHandlerThatThrowsEndsTheProcess() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.signals().handle(ProcessSignal.INT, Puppet.crash("in the handler")::run));

        node.signal(puppet.ref, ProcessSignal.INT);

        assertThat(exitOf(puppet.ref).cause()).hasMessage("in the handler");
    }

    @Test
    void aSignalThatRacesWithBlockingIsHandledExactlyOnce() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.signals().handle(ProcessSignal.INT, own -> puppet.received.add("signal")));

        for (int i = 0; i < 5_000; i++) {
            puppet.ref.send((Puppet.Action) ctx -> ctx.signals().block(ProcessSignal.INT));
            puppet.ref.send((Puppet.Action) ctx -> ctx.signals().unblock(ProcessSignal.INT));
            node.signal(puppet.ref, ProcessSignal.INT);
            assertThat(puppet.next()).isEqualTo("signal");
        }

        assertThat(puppet.seen()).isEmpty();
    }

    @Test
    void aPausedProcessAcceptsMailHoldsNoThreadAndGoesOnInOrder() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.trapExits(true));
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        node.signal(puppet.ref, ProcessSignal.PAUSE);

        puppet.ref.send("normal");
        puppet.ref.withPriority(MessagePriority.URGENT).send("urgent 1");
        node.exit(puppet.ref, ExitStatus.NORMAL);
        settle(puppet);
        puppet.ref.withPriority(MessagePriority.URGENT).send("urgent 2");
        puppet.ref.withPriority(MessagePriority.HIGH).send("high");
        settle(puppet);

        assertThat(puppet.received).isEmpty();
        assertThat(info(puppet.ref).state()).isEqualTo(ProcessState.PAUSED);
        assertThat(info(puppet.ref).mailboxSize()).isEqualTo(5);
        assertThat(NodeInspector.of(node).countByState()).containsEntry(ProcessState.PAUSED, 1L);
        eventually(() -> assertThat(info(puppet.ref).details().stack()).isEmpty());
        node.signal(puppet.ref, ProcessSignal.RESUME);
        node.signal(puppet.ref, ProcessSignal.RESUME);
        assertThat(puppet.seen())
                .map(seen -> seen instanceof Exit ? "exit" : seen)
                .containsExactly("urgent 1", "exit", "urgent 2", "high", "normal");
    }

    @Test
    void whatAPauseHoldsBackCountsTowardsTheCapacity() {
        Puppet puppet = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        ActorRef urgent = puppet.ref.withPriority(MessagePriority.URGENT);

        urgent.send(1);
        settle(puppet);

        assertThat(urgent.send(2)).isEqualTo(Delivery.MAILBOX_FULL);
    }

    @Test
    void aPausedProcessCanBeStoppedInEveryWay() {
        Puppet signalled = paused();
        Puppet exited = paused();
        Puppet killed = paused();
        Puppet leftForTheClose = paused();
        leftForTheClose.ref.send("never handled");

        node.signal(signalled.ref, ProcessSignal.TERM);
        node.exit(exited.ref, ExitStatus.NORMAL);
        node.kill(killed.ref);

        assertThat(exitOf(signalled.ref)).isEqualTo(ExitStatus.SHUTDOWN);
        assertThat(exitOf(exited.ref)).isEqualTo(ExitStatus.NORMAL);
        assertThat(exitOf(killed.ref).reason()).isEqualTo("killed while paused");
        node.close();
        assertThat(leftForTheClose.stops).containsExactly(ExitStatus.SHUTDOWN);
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("never handled");
    }

    @Test
    void elapsedTimeStandsStillDuringAPause() {
        useManualTime();
        Puppet puppet = puppet();

        time.advance(Duration.ofSeconds(3));
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        time.advance(Duration.ofSeconds(10));
        assertThat(info(puppet.ref).elapsed()).hasSeconds(3);
        node.signal(puppet.ref, ProcessSignal.RESUME);
        time.advance(Duration.ofSeconds(1));

        assertThat(info(puppet.ref).elapsed()).hasSeconds(4);
    }

    @Test
    void aResumeCancelsAPauseThatIsPending() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.signals().block(ProcessSignal.PAUSE));

        node.signal(puppet.ref, ProcessSignal.PAUSE);
        node.signal(puppet.ref, ProcessSignal.RESUME);
        puppet.run(ctx -> ctx.signals().unblock(ProcessSignal.PAUSE));

        assertThat(puppet.ref.call("awake", String.class)).isEqualTo("awake");
    }

    @Test
    void aHandlerCanPrepareAndThenPauseAndAResumeDoesNotOvertakeIt() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.signals().handle(ProcessSignal.PAUSE, own -> {
            puppet.received.add("saved");
            own.signals().applyDefault(ProcessSignal.PAUSE);
        }));
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        awaitState(puppet.ref, ProcessState.PAUSED);
        node.signal(puppet.ref, ProcessSignal.RESUME);

        Gate gate = block(puppet.ref);
        node.signal(puppet.ref, ProcessSignal.PAUSE);
        node.signal(puppet.ref, ProcessSignal.RESUME);
        gate.open();

        assertThat(puppet.seen()).containsExactly("saved", "saved");
    }

    @Test
    void pausingAndResumingUnderAFloodLosesNothingAndKeepsTheOrder() {
        Puppet puppet = puppet();
        int count = 50_000;
        CompletableFuture<?> flood = inBackground(() -> IntStream.range(0, count)
                .filter(n ->
                        puppet.ref.withPriority(MessagePriority.URGENT).send(n).isAccepted())
                .count());

        while (!flood.isDone()) {
            node.signal(puppet.ref, ProcessSignal.PAUSE);
            node.signal(puppet.ref, ProcessSignal.RESUME);
        }

        eventually(() -> assertThat(puppet.received).hasSize(count));
        assertThat(List.copyOf(puppet.received))
                .isEqualTo(IntStream.range(0, count).boxed().toList());
    }

    @Test
    void aTreeIsAProcessAndItsLivingDescendants() {
        Puppet root = puppet();
        Puppet child = root.child(SpawnOptions.defaults());
        Puppet grandchild = child.child(SpawnOptions.defaults());
        Puppet ended = root.child(SpawnOptions.defaults());
        Puppet orphan = ended.child(SpawnOptions.defaults());
        Puppet stranger = puppet();
        node.kill(ended.ref);
        exitOf(ended.ref);

        assertThat(node.signalTree(root.ref, ProcessSignal.PAUSE)).isEqualTo(3);
        assertThat(Stream.of(root, child, grandchild, orphan, stranger)
                        .map(each -> info(each.ref).state() == ProcessState.PAUSED))
                .containsExactly(true, true, true, false, false);
        assertThat(node.signalTree(child.ref, ProcessSignal.RESUME)).isEqualTo(2);
        assertThat(grandchild.seen()).isEmpty();
        assertThat(info(root.ref).state()).isEqualTo(ProcessState.PAUSED);
    }

    @ParameterizedTest
    @EnumSource(names = {"TERM", "KILL"})
    void aSupervisionTreeThatIsSignalledEndsWithoutRestarts(ProcessSignal signal) {
        ActorRef supervisor = node.spawn(SupervisorSpec.oneForOne()
                .withRestart(Restart.PERMANENT)
                .withChild(ChildSpec.of("a", Puppet::new))
                .withChild(ChildSpec.of("b", Puppet::new)));
        node.signalTree(supervisor, ProcessSignal.PAUSE);

        assertThat(node.signalTree(supervisor, signal)).isEqualTo(3);

        exitOf(supervisor);
        assertThat(List.of(node.stats().processes(), node.stats().restarts())).containsOnly(0L);
    }

    @Test
    void onlyTheNamesShareOfWhatAPauseHeldGoesToTheNextProcess() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("a", Puppet::new)));
        ActorRef name = node.ref("a").withPriority(MessagePriority.URGENT);
        ActorRef pid = info(name).ref();
        node.signal(name, ProcessSignal.PAUSE);
        pid.withPriority(MessagePriority.URGENT).send("for the pid");
        CompletableFuture<String> forTheName = name.callAsync("for the name", String.class);
        eventually(() -> assertThat(node.inspect(name)).isEmpty());

        node.kill(name);

        assertThat(within(forTheName)).isEqualTo("for the name");
        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("for the pid"));
    }
}
