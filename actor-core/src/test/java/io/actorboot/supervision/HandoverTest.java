package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HandoverTest extends SupervisorTestBase {

    private static final Duration DELAY = Duration.ofSeconds(1);
    private static final SupervisorSpec SLOWLY = SupervisorSpec.oneForOne().withBackoff(Backoff.of(DELAY, DELAY));

    @Test
    void aCrashOnMessageFiveOfTenLosesOnlyThatOne() {
        supervise(with(SupervisorSpec.oneForOne(), "a"));
        ActorRef name = node.ref("a");
        Gate gate = block(name);
        IntStream.rangeClosed(1, 10).forEach(n -> name.send(n == 5 ? Puppet.crash("five") : n));
        gate.open();
        eventually(() -> assertThat(handled).containsExactly(1, 2, 3, 4, 6, 7, 8, 9, 10));
        assertThat(deadLetters).extracting(DeadLetter::reason).containsExactly(DeadLetter.Reason.CRASHED);
    }

    @Test
    void mailForTheNameIsKeptAndAllThatWasTheOldPidsIsNot() {
        supervise(with(SLOWLY, "a"));
        ActorRef name = node.ref("a");
        ActorRef old = pidOf("a");
        Puppet watcher = puppet();
        Puppet watched = puppet();
        watcher.run(ctx -> ctx.monitor(name));
        Gate gate = gate();
        name.send((Puppet.Action) ctx -> {
            ctx.sendAfter(Duration.ZERO, name, "timer");
            ctx.monitor(watched.ref);
            gate.pass();
            throw new IllegalStateException("boom");
        });
        gate.awaitArrival();
        time.advance(Duration.ZERO);
        node.kill(watched.ref);
        exitOf(watched.ref);
        name.send("queued");
        CompletableFuture<String> byName = name.callAsync("by name", String.class);
        CompletableFuture<String> byPid = old.callAsync("by pid", String.class);
        gate.open();

        assertThat(failureOf(byPid)).isInstanceOf(NoSuchActorException.class);
        assertThat(watcher.next()).isEqualTo(new Down(name, exitOf(old)));
        watcher.run(ctx -> ctx.monitor(name));
        assertThat(name.send("meanwhile")).isEqualTo(Delivery.ACCEPTED);
        name.withPriority(MessagePriority.HIGH).send("high");
        assertThatThrownBy(() -> puppet(SpawnOptions.named("a")))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining("reserved");
        time.awaitAndAdvance(DELAY);

        assertThat(within(byName)).isEqualTo("by name");
        name.send("after");
        eventually(() -> assertThat(handled).containsExactly("high", "queued", "meanwhile", "after"));
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("by pid");
        crash("a");
        assertThat(watcher.next()).as("the watch made meanwhile").isInstanceOf(Down.class);
    }

    @Test
    void keptMailCountsTowardsTheCapacity() {
        supervise(
                SLOWLY.withChild(child("a").withOptions(SpawnOptions.defaults().withMailboxCapacity(2))));
        ActorRef name = node.ref("a");
        crash("a");
        assertThat(List.of(name.send(1), name.send(2), name.send(3)))
                .containsExactly(Delivery.ACCEPTED, Delivery.ACCEPTED, Delivery.MAILBOX_FULL);
        Gate gate = gate();
        onStart.put("a", ctx -> gate.pass());
        time.awaitAndAdvance(DELAY);
        gate.awaitArrival();
        assertThat(name.send(4)).isEqualTo(Delivery.MAILBOX_FULL);
        assertThat(info(name).mailboxSize()).isEqualTo(2);
    }

    @Test
    void aChildCanOptOut() {
        supervise(SLOWLY.withChild(child("a").withHandover(false)));
        Gate gate = block(node.ref("a"));
        node.ref("a").send(Puppet.crash("boom"));
        CompletableFuture<String> queued = node.ref("a").callAsync("queued", String.class);
        gate.open();
        assertThat(failureOf(queued)).isInstanceOf(NoSuchActorException.class);
        assertThat(node.ref("a").send("meanwhile")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        time.awaitAndAdvance(DELAY);
        assertThat(states()).containsExactly("a RUNNING");
    }

    @Test
    void whenTheSupervisorGivesUpWaitingCallersLearnOfIt() {
        supervise(with(SupervisorSpec.oneForOne().withIntensity(0, DELAY), "a"));
        Gate gate = block(node.ref("a"));
        node.ref("a").send(Puppet.crash("boom"));
        CompletableFuture<String> queued = node.ref("a").callAsync("queued", String.class);
        gate.open();
        assertThat(failureOf(queued)).isInstanceOf(NoSuchActorException.class).hasMessageContaining("boom");
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("queued");
    }

    @Test
    void mailOutlastsTheRestartOfASupervisorInBetweenExceptForChildrenAddedLater() {
        SupervisorSpec inner = with(SupervisorSpec.oneForOne().withIntensity(0, DELAY), "a", "b");
        supervise(SLOWLY.withChild(ChildSpec.of("inner", inner)));
        node.ref("inner").as(Supervisor.class).addChild(child("added"));
        ActorRef old = info(node.ref("inner")).ref();
        crash("a");
        exitOf(old);
        List<CompletableFuture<String>> calls = Stream.of("a", "b", "added")
                .map(name -> node.ref(name).callAsync(name, String.class))
                .toList();
        assertThatThrownBy(() -> puppet(SpawnOptions.named("b"))).isInstanceOf(NameTakenException.class);
        time.awaitAndAdvance(DELAY);
        assertThat(List.of(within(calls.get(0)), within(calls.get(1)))).containsExactly("a", "b");
        assertThat(failureOf(calls.get(2))).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void aSupervisedChildCannotDropItsName() {
        supervise(with(SupervisorSpec.oneForOne(), "a"));
        assertThat(node.ref("a").call((Puppet.Question<Throwable>) ctx -> catchThrowable(ctx.addresses()::unregister)))
                .hasMessageContaining("its supervisor keeps it");
    }

    @Test
    void aStartThatCallsALaterSiblingFailsAtOnce() {
        onStart.put("a", ctx -> pidOf("b"));
        assertThatThrownBy(() -> supervise(with(SupervisorSpec.oneForOne(), "a", "b")))
                .hasCauseInstanceOf(DeadlockException.class);
    }

    @Test
    void racingSendersAndCrashesLoseNothingAndKeepTheOrder() {
        int[] next = new int[4];
        AtomicInteger disorder = new AtomicInteger();
        supervise(with(SupervisorSpec.oneForOne().withIntensity(Integer.MAX_VALUE, DELAY), "a"));
        IntStream.range(0, next.length)
                .mapToObj(sender -> inBackground(() -> {
                    ActorRef name = node.ref("a");
                    IntStream.range(0, 50_000).forEach(n -> {
                        name.send((Puppet.Action) ctx -> {
                            disorder.addAndGet(next[sender]++ == n ? 0 : 1);
                            if (n % 50 == 0) {
                                ctx.stop(ExitStatus.failure("planned"));
                            }
                        });
                        if (n % 10 == 0) {
                            Thread.yield();
                        }
                    });
                    return pidOf("a");
                }))
                .toList()
                .forEach(TestNode::within);
        assertThat(next).containsOnly(50_000);
        assertThat(disorder).hasValue(0);
        assertThat(node.stats().restarts()).isEqualTo(4_000);
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void keptMailThatPasses100000IsReported() {
        supervise(with(SLOWLY, "a"));
        crash("a");
        IntStream.range(0, 100_002).forEach(node.ref("a")::send);
        assertThat(logged("waits for 'a' to start has passed 100000")).hasSize(1);
    }
}
