package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys whose processes crash, hang or cannot start. */
class KeyedTroubleTest extends KeyedTestBase {

    @Test
    void aCrashLosesOnlyItsMessageAndTouchesNoOtherKey() {
        keyed(spec);
        ActorRef other = use("other");
        Gate gate = block(carts.forKey("a"));
        IntStream.rangeClosed(1, 10).forEach(n -> carts.forKey("a").send(n == 5 ? Puppet.crash("five") : n));
        gate.open();

        assertThat(info(use("a")).restarts()).isOne();
        for (int i = 0; i < 100; i++) {
            assertThatThrownBy(() -> carts.forKey("a").call(Puppet.crashingCall("again")))
                    .isInstanceOf(ActorCrashedException.class);
        }

        assertThat(handled).containsExactly(1, 2, 3, 4, 6, 7, 8, 9, 10);
        assertThat(use("other")).isEqualTo(other);
        awaitKeys(1);
    }

    @Test
    void mailForTheOldPidIsNotHandedOver() {
        keyed(spec);
        ActorRef pid = use("a");
        block(pid);
        pid.send("for the pid");
        carts.forKey("a").send("for the key");

        node.kill(carts.forKey("a"));

        use("a");
        assertThat(handled).containsExactly("for the key");
        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).contains("for the pid"));
    }

    @Test
    void whileAnAbandonedThreadRunsCallsFailAndMessagesWait() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = gate();
        cart.send((Puppet.Action) ctx -> gate.passIgnoringInterrupts());
        gate.awaitArrival();
        CompletableFuture<ActorRef> queued = cart.callAsync(WHO);
        cart.send(1);

        node.kill(cart);
        time.awaitAndAdvance(Duration.ofSeconds(2));

        assertThat(failureOf(queued)).hasMessageContaining("KILLED");
        assertThatThrownBy(() -> cart.call(WHO))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("thread still runs");
        cart.send(2);
        assertThat(journal).containsExactly("+a");
        gate.open();
        eventually(() -> assertThat(handled).containsExactly(1, 2));
        use("a");
    }

    @Test
    void aFailedStartFailsTheWaitingCallersWithTheCause() {
        Gate gate = gate();
        IOException cause = new IOException("no such cart");
        onStart.put("a", ctx -> {
            gate.pass();
            throw cause;
        });
        ActorRef cart = keyed(spec).forKey("a");
        List<CompletableFuture<ActorRef>> callers = List.of(cart.callAsync(WHO), cart.callAsync(WHO));

        gate.open();

        callers.forEach(caller ->
                assertThat(failureOf(caller)).isInstanceOf(SpawnException.class).hasCause(cause));
        assertThat(journal).containsExactly("+a");
        awaitKeys(0);
        onStart.clear();
        use("a");
    }

    @Test
    void aStartThatHangsTimesOut() {
        onStart.put("a", ctx -> gate().pass());
        CompletableFuture<ActorRef> caller =
                keyed(spec).forKey("a").withTimeout(IDLE).callAsync(WHO);

        time.awaitAndAdvance(Duration.ofSeconds(5));

        assertThat(failureOf(caller)).isInstanceOf(SpawnException.class).hasCauseInstanceOf(TimeoutException.class);
    }

    @Test
    void duringAnOutageAKeyBacksOffKeepsItsMessagesAndRecoversByItself() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = block(cart);
        onStart.put("a", Puppet.crash("the database is down"));
        cart.send(Puppet.crash("the database is down"));
        IntStream.range(0, 1_000).forEach(cart::send);
        gate.open();

        time.awaitAndAdvance(Duration.ofMillis(100));
        time.awaitAndAdvance(Duration.ofMillis(200));
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(400)));
        assertThatThrownBy(() -> cart.call(WHO)).hasRootCauseMessage("the database is down");
        onStart.clear();
        time.awaitAndAdvance(Duration.ofMillis(800));

        eventually(() -> assertThat(List.copyOf(handled))
                .isEqualTo(IntStream.range(0, 1_000).boxed().toList()));
        assertThat(deadLetters).hasSize(2);
    }

    @Test
    void messagesThatAllCrashAreNotBurntThrough() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = block(cart);
        IntStream.range(0, 100).forEach(n -> cart.send(Puppet.crash("the database is down")));

        gate.open();

        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(100)));
        assertThat(deadLetters(DeadLetter.Reason.CRASHED)).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKeyThatNeverTakesItsMailGivesItUpAfterTheIdleTime(boolean throwing) {
        onStart.put("a", throwing ? Puppet.crash("never") : ActorContext::stop);
        keyed(spec).forKey("a").send("doomed");
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(100)));

        time.advance(IDLE);

        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("doomed"));
        awaitKeys(0);
    }

    @Test
    void aKeyDoesNotGiveItsMailUpBecauseItsKeyedActorStopsItBeforeItsFirstMessage() {
        AtomicInteger starts = new AtomicInteger();
        Gate thirdStart = gate();
        onStart.put("a", ctx -> {
            if (starts.incrementAndGet() < 3) {
                throw new IllegalStateException("not yet");
            }
            thirdStart.pass();
        });
        Duration idle = Duration.ofSeconds(1);
        node.spawn(SupervisorSpec.oneForOne()
                .withChild(ChildSpec.of("carts", spec.withIdleTimeout(idle)).withRestart(Restart.PERMANENT)));
        carts = node.ref("carts");
        carts.forKey("a").send("kept");
        thirdStart.awaitArrival();
        time.advance(idle);
        int waiting = info(carts.forKey("a")).mailboxSize();

        node.exit(carts, ExitStatus.SHUTDOWN);
        eventually(() -> assertThat(info(carts.forKey("a")).mailboxSize())
                .as("with the exit signal")
                .isGreaterThan(waiting));
        thirdStart.open();

        eventually(() -> assertThat(handled).containsExactly("kept"));
        assertThat(journal).containsExactly("+a", "+a", "+a", "-a", "+a");
    }

    @Test
    void whenASupervisorRestartsTheKeyedActorEachKeysMailIsHandedOverInOrder() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("carts", spec)));
        carts = node.ref("carts");
        block(carts.forKey("a"));
        Stream.of(1, 2).forEach(carts.forKey("a")::send);

        node.kill(carts);
        Stream.of(3, 4).forEach(carts.forKey("a")::send);

        use("a");
        assertThat(handled).containsExactly(1, 2, 3, 4);
        assertThat(journal).containsExactly("+a", "-a", "+a");
    }

    @Test
    void aStoppingKeyedActorStopsItsKeysAndKillsOneThatHangs() {
        keyed(spec);
        ActorRef calm = use("calm");
        ActorRef hanging = use("hanging");
        block(hanging);
        CompletableFuture<ActorRef> waiting =
                carts.forKey("hanging").withTimeout(IDLE).callAsync(WHO);
        CompletableFuture<ExitStatus> end = node.whenExited(carts);

        node.exit(carts, ExitStatus.SHUTDOWN);
        assertThat(exitOf(calm)).isEqualTo(ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofSeconds(5));

        within(end);
        assertThat(exitOf(hanging).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(failureOf(waiting)).isInstanceOf(NoSuchActorException.class);
        assertThat(node.stats().processes()).isZero();
    }

    @Test
    void anAbandonedThreadHoldsItsKeyAcrossARestartOfTheKeyedActor() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("carts", spec)));
        carts = node.ref("carts");
        Gate gate = gate();
        carts.forKey("a").send((Puppet.Action) ctx -> gate.passIgnoringInterrupts());
        gate.awaitArrival();
        carts.forKey("a").send(1);
        CompletableFuture<ExitStatus> end = node.whenExited(carts);

        node.kill(carts);
        time.awaitAndAdvance(Duration.ofSeconds(2));
        within(end);

        use("other");
        assertThatThrownBy(() -> carts.forKey("a").call(WHO)).hasMessageContaining("thread still runs");
        assertThat(journal).containsExactly("+a", "+other");
        gate.open();
        eventually(() -> assertThat(handled).containsExactly(1));
    }

    @Test
    void aClosingNodeWaitsForAKeyThatBacksOff() {
        onStart.put("a", Puppet.crash("the database is down"));
        keyed(spec).forKey("a").send(1);
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(100)));
        onStart.clear();

        CompletableFuture<?> closed = inBackground(() -> catchThrowable(node::close));
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        time.advance(Duration.ofSeconds(5));

        within(closed);
        assertThat(handled).containsExactly(1);
    }
}
