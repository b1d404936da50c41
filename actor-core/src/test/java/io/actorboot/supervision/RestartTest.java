package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RestartTest extends SupervisorTestBase {

    @ParameterizedTest
    @CsvSource({"ONE_FOR_ONE, -b +b", "ALL_FOR_ONE, -b -d -c -a +a +b +c +d", "REST_FOR_ONE, -b -d -c +b +c +d"})
    void eachStrategyRestartsItsChildrenInOrder(Strategy strategy, String expected) {
        Supervisor management = supervise(with(SupervisorSpec.of(strategy).withKeepOrder(true), "a", "b", "c", "d"));
        assertThat(journal).containsExactly("+a", "+b", "+c", "+d");
        journal.clear();
        crash("b");
        assertThat(management.children()).allMatch(child -> child.state() == ChildInfo.State.RUNNING);
        assertThat(journal).containsExactly(expected.split(" "));
        assertThat(node.stats().restarts())
                .isEqualTo(expected.chars().filter(c -> c == '+').count());
        assertThat(info(node.ref("b")).details().lastFailure().cause()).hasMessage("crash of b");
    }

    @Test
    void anInstanceOfATemplateHasNoNameAndRestartsWithItsOwnArguments() {
        Supervisor management = supervise(with(SupervisorSpec.simpleOneForOne(), "worker"));
        assertThat(journal).isEmpty();
        ActorRef first = management.startChild("worker", 1);
        ActorRef second = management.startChild("worker", 2);
        assertThat(info(first).name()).isNull();
        CompletableFuture<ExitStatus> killed = node.whenExited(first);
        node.kill(first);
        within(killed);
        assertThat(management.children()).extracting(ChildInfo::restarts).containsExactly(1, 0);
        assertThat(journal).containsExactly("+worker[1]", "+worker[2]", "-worker", "+worker[1]");

        for (ActorRef instance :
                List.of(second, management.children().getFirst().ref().orElseThrow())) {
            CompletableFuture<ExitStatus> ended = node.whenExited(instance);
            node.exit(instance, ExitStatus.NORMAL);
            within(ended);
        }
        assertThat(management.children()).as("no auto-shutdown").isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "TRANSIENT,, true, STOPPED",
        "TRANSIENT,, false, RUNNING",
        "TEMPORARY,, true, STOPPED",
        "TEMPORARY,, false, STOPPED",
        "PERMANENT,, true, RUNNING",
        "PERMANENT,, false, RUNNING",
        "TEMPORARY, PERMANENT, true, RUNNING"
    })
    void theRestartTypeDecides(Restart byDefault, Restart override, boolean normal, ChildInfo.State expected) {
        ChildSpec a = override == null ? child("a") : child("a").withRestart(override);
        supervise(SupervisorSpec.oneForOne().withRestart(byDefault).withChild(a).withChild(child("other")));
        end("a", ctx -> ctx.stop(normal ? ExitStatus.SHUTDOWN : ExitStatus.failure("bad")));
        assertThat(states()).containsExactly("a " + expected, "other RUNNING");
        assertThat(node.ref("a").send("hi").isAccepted()).isEqualTo(expected == ChildInfo.State.RUNNING);
    }

    @Test
    void aFailedStartStopsThoseBeforeItAndGivesTheRealExceptionLoggedOnce() {
        IOException real = new IOException("no config");
        SupervisorSpec inner = with(SupervisorSpec.oneForOne(), "b")
                .withChild(ChildSpec.of("broken", () -> {
                    throw real;
                }))
                .withChild(child("c"));
        assertThatThrownBy(
                        () -> supervise(with(SupervisorSpec.oneForOne(), "a").withChild(ChildSpec.of("inner", inner))))
                .isInstanceOf(SpawnException.class)
                .hasMessageContainingAll("'inner'", "'broken'")
                .cause()
                .isSameAs(real);
        assertThat(journal).containsExactly("+a", "+b", "-b", "-a");
        assertThat(logged("no config")).hasSize(1);
        assertThat(node.stats().names()).isZero();
    }

    @Test
    void moreThanFiveRestartsInASlidingFiveSecondsEndTheSupervisor() {
        supervise(with(SupervisorSpec.oneForOne(), "a", "b"));
        for (int n = 0; n < 10; n++) {
            time.advance(Duration.ofSeconds(1));
            crash("a");
            assertThat(states()).contains("a RUNNING");
        }
        eventually(() -> assertThat(node.inspect(supervisor)).containsEntry("recentRestarts", "5"));
        crash("b");
        ExitStatus status = exitOf(supervisor);
        assertThat(status.kind()).isEqualTo(ExitStatus.Kind.RESTARTS_EXCEEDED);
        assertThat(status.cause()).hasMessage("crash of b");
        assertThat(node.stats().processes()).isZero();
        assertThat(node.stats().names()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"ONE_FOR_ONE", "ALL_FOR_ONE"})
    void aRestartThatFailsToStartCountsAndIsTriedAgain(Strategy strategy) {
        supervise(with(SupervisorSpec.of(strategy).withIntensity(4, Duration.ofMinutes(1)), "a", "b"));
        AtomicInteger failures = new AtomicInteger(2);
        onStart.put(
                "b",
                ctx -> assertThat(failures.getAndDecrement()).as("failed start").isNotPositive());
        crash("b");
        assertThat(states()).containsExactly("a RUNNING", "b RUNNING");
        assertThat(failures).hasValue(-1);

        failures.set(1);
        crash("b");
        assertThat(exitOf(supervisor).cause()).hasMessageContaining("failed start");
    }

    @Test
    void backoffDoublesToItsMaximumAndAQuietTimeResetsIt() {
        Backoff backoff =
                Backoff.of(Duration.ofMillis(100), Duration.ofMillis(300)).withResetAfter(Duration.ofSeconds(1));
        supervise(with(SupervisorSpec.oneForOne().withBackoff(backoff).withIntensity(99, Duration.ofSeconds(1)), "a"));
        for (int millis : new int[] {100, 200, 300, 300}) {
            crash("a");
            assertThat(states()).as("it answers meanwhile").containsExactly("a RESTARTING");
            assertThat(time.delays()).containsExactly(Duration.ofMillis(millis));
            time.advance(Duration.ofMillis(millis));
            assertThat(states()).containsExactly("a RUNNING");
        }
        time.advance(Duration.ofSeconds(1));
        crash("a");
        states();
        assertThat(time.delays()).containsExactly(Duration.ofMillis(100));
    }

    @Test
    void aGroupBacksOffTogetherAndKeepsEveryMembersMail() {
        Duration delay = Duration.ofSeconds(1);
        Supervisor management =
                supervise(with(SupervisorSpec.allForOne().withBackoff(Backoff.of(delay, delay)), "a", "b", "c"));
        crash("b");
        assertThat(states()).containsExactly("a RESTARTING", "b RESTARTING", "c RESTARTING");
        CompletableFuture<String> waiting = node.ref("c").callAsync("kept", String.class);
        management.disableChild("b");
        time.advance(delay);
        assertThat(within(waiting)).isEqualTo("kept");
        assertThat(states()).containsExactly("a RUNNING", "b DISABLED", "c RUNNING");
    }

    @Test
    void oneSlowRestartHoldsUpNoOtherAndTimesOut() {
        supervise(with(SupervisorSpec.oneForOne(), "slow", "quick"));
        Gate gate = gate();
        onStart.put("slow", ctx -> {
            onStart.clear();
            gate.pass();
        });
        crash("slow");
        gate.awaitArrival();
        crash("quick");
        assertThat(node.ref("quick").call("back", String.class)).isEqualTo("back");
        time.advance(Duration.ofSeconds(5));
        assertThat(node.ref("slow").call("back", String.class)).isEqualTo("back");
        assertThat(info(node.ref("slow")).details().lastFailure().cause()).isInstanceOf(TimeoutException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"ALL_FOR_ONE", "REST_FOR_ONE"})
    void theSupervisorStopsWithASignificantChild(Strategy strategy) {
        supervise(with(SupervisorSpec.of(strategy), "a").withChild(child("key").withSignificant(true)));
        crash("key");
        assertThat(states()).contains("key RUNNING");
        end("key", ActorContext::stop);
        assertThat(exitOf(supervisor)).isEqualTo(ExitStatus.NORMAL);
        assertThat(journal).endsWith("-key", "-a");
    }

    @Test
    void mistakesInASpecAreRefusedByName() {
        SupervisorSpec spec = with(SupervisorSpec.oneForOne(), "a");
        assertThatIllegalArgumentException().isThrownBy(() -> with(spec, "a")).withMessageContaining("'a' already");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> spec.withChild(child("b").withSignificant(true)))
                .withMessageContaining("'b'");
        assertThatIllegalArgumentException().isThrownBy(() -> child("b").withOptions(SpawnOptions.named("c")));
        assertThatIllegalArgumentException().isThrownBy(() -> Backoff.of(Duration.ofSeconds(2), Duration.ofSeconds(1)));
        assertThatThrownBy(() -> supervise(spec.withChild(ChildSpec.of("unknown"))))
                .hasMessageContaining("no factory has that name");
        assertThatThrownBy(() -> node.spawn(spec, SpawnOptions.defaults().withMailboxCapacity(1)))
                .hasMessageContaining("unbounded");
    }

    @Test
    void itEndsNormallyOnceAllItsChildrenHave() {
        supervise(with(SupervisorSpec.oneForOne(), "a", "b"));
        end("a", ActorContext::stop);
        assertThat(states()).containsExactly("a STOPPED", "b RUNNING");
        end("b", ActorContext::stop);
        assertThat(exitOf(supervisor)).isEqualTo(ExitStatus.NORMAL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"switched off", "disabled", "failed"})
    void autoShutdownWaitsFor(String reason) {
        Supervisor management = supervise(with(
                SupervisorSpec.oneForOne()
                        .withRestart(Restart.TEMPORARY)
                        .withAutoShutdown(!reason.equals("switched off")),
                "a",
                "b"));
        switch (reason) {
            case "disabled" -> management.disableChild("a");
            case "failed" -> crash("a");
            default -> end("a", ActorContext::stop);
        }
        end("b", ActorContext::stop);
        assertThat(states()).contains("b STOPPED");
    }

    @Test
    void aBehaviourGetsMailAndHearsOfARestartOnceItIsComplete() {
        Puppet behaviour = new Puppet();
        supervise(with(SupervisorSpec.allForOne().withBehaviour(() -> behaviour), "a", "b"));
        behaviour.ref = supervisor;
        ActorRef oldA = pidOf("a");
        ActorRef oldB = pidOf("b");
        supervisor.send("hello");
        assertThat(behaviour.seen()).containsExactly(ChildStarted.of("a", oldA), ChildStarted.of("b", oldB), "hello");
        behaviour.received.clear();

        Gate gate = gate();
        onStart.put("b", ctx -> gate.pass());
        crash("a");
        gate.awaitArrival();
        assertThat(behaviour.received).isEmpty();
        gate.open();
        assertThat(Stream.generate(behaviour::next).limit(4))
                .containsExactly(
                        ChildStopped.of("a", oldA, exitOf(oldA)),
                        ChildStopped.of("b", oldB, ExitStatus.SHUTDOWN),
                        ChildStarted.of("a", pidOf("a")),
                        ChildStarted.of("b", pidOf("b")));

        supervisor.send(Puppet.crash("behaviour"));
        assertThat(exitOf(supervisor).cause()).hasMessage("behaviour");
        assertThat(node.stats().processes()).isZero();
        assertThat(behaviour.stops).hasSize(1);
    }

    @Test
    void inspectionShowsSettingsAndCounts() {
        supervise(with(SupervisorSpec.restForOne(), "a", "b", "c")).disableChild("a");
        crash("c");
        eventually(() -> assertThat(node.inspect(supervisor))
                .containsExactly(
                        entry("strategy", "REST_FOR_ONE"),
                        entry("restart", "TRANSIENT"),
                        entry("intensity", "5 in 5 s"),
                        entry("recentRestarts", "1"),
                        entry("children", "3"),
                        entry("running", "2"),
                        entry("disabled", "1")));
    }

    @Test
    void aBehaviourHearsOfTheLastChildAndMayIgnoreWhatItHears() {
        List<Object> heard = new CopyOnWriteArrayList<>();
        supervise(with(SupervisorSpec.oneForOne(), "a").withBehaviour(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                heard.add(message.getClass());
                ctx.unhandled();
            }
        }));
        end("a", ActorContext::stop);
        exitOf(supervisor);
        assertThat(heard).containsExactly(ChildStarted.class, ChildStopped.class);
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void aSignalThatTheBehaviourUnlinkedInTimeLeavesNoTrace() {
        Puppet behaviour = new Puppet();
        Puppet other = puppet();
        supervise(with(SupervisorSpec.allForOne().withBehaviour(() -> behaviour), "a", "b"));
        behaviour.ref = supervisor;
        behaviour.run(ctx -> {
            ctx.link(other.ref);
            node.kill(other.ref);
            exitOf(other.ref);
            ctx.unlink(other.ref);
        });
        Gate gate = gate();
        onStart.put("a", ctx -> gate.pass());
        crash("b");
        gate.awaitArrival();
        awaitState(supervisor, ProcessState.WAITING);
        gate.open();
        assertThat(states()).containsExactly("a RUNNING", "b RUNNING");
    }
}
