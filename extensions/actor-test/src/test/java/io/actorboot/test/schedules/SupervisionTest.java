package io.actorboot.test.schedules;

import static io.actorboot.test.schedules.ScenarioFixture.Order.CRASH;
import static io.actorboot.test.schedules.ScenarioFixture.Order.STOP;
import static io.actorboot.test.schedules.ScenarioFixture.explore;
import static io.actorboot.test.schedules.ScenarioFixture.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Applications;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.Strategy;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.test.Match;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("long")
class SupervisionTest {
    private static SupervisorSpec abc(ScenarioFixture world, Strategy strategy) {
        return SupervisorSpec.of(strategy)
                .withIntensity(100, Duration.ofSeconds(5))
                .withChild(world.child("a"))
                .withChild(world.child("b"))
                .withChild(world.child("c"));
    }

    @ParameterizedTest
    @CsvSource({"ONE_FOR_ONE, b", "ALL_FOR_ONE, abc", "REST_FOR_ONE, bc"})
    void aRestartCoversTheStrategysChildrenInOrderAndLosesOnlyTheMessageThatCrashed(
            Strategy strategy, String restarted) {
        explore(world -> {
            world.node.spawn(abc(world, strategy));
            for (String name : List.of("a", "b", "c")) {
                world.meanwhile(ctx -> numbers(0, 6).forEach(world.ref(name)::send));
            }
            world.ref("b").send(CRASH);
            world.sim.runUntilIdle();

            assertThat(String.join("", world.lines("start "))).isEqualTo("abc" + restarted);
            List.of("a ", "b ", "c ")
                    .forEach(name -> assertThat(world.lines(name)).isEqualTo(numbers(0, 6)));
            world.sim.shouldHaveDeadLetter(Match.any()).times(1);
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"ONE_FOR_ONE", "ALL_FOR_ONE", "REST_FOR_ONE"})
    void crashesKillsAndFailedStartsThatRaceLeaveEveryChildRunningWithAllItsMessages(Strategy strategy) {
        explore(world -> {
            ActorRef supervisor = world.node.spawn(abc(world, strategy));
            world.failingStarts.addAll(List.of("b", "c"));
            world.meanwhile(ctx -> world.ref("a").send(CRASH));
            world.meanwhile(ctx -> world.node.kill(world.ref("b")));
            world.meanwhile(ctx -> {
                numbers(0, 3).forEach(world.ref("c")::send);
                world.ref("c").send(CRASH);
                numbers(3, 6).forEach(world.ref("c")::send);
            });
            world.sim.runUntilIdle();

            assertThat(world.lines("c ")).isEqualTo(numbers(0, 6));
            assertThat(supervisor.as(Supervisor.class).children())
                    .hasSize(3)
                    .allMatch(child -> child.ref().isPresent());
        });
    }

    @Test
    void aCallerWhoLearnsOfACrashReachesTheNewProcessWithItsNextCall() {
        explore(world -> {
            world.node.spawn(abc(world, Strategy.ALL_FOR_ONE));
            for (int i = 0; i < 3; i++) {
                assertThatThrownBy(() -> world.ref("b").call(CRASH, String.class))
                        .isInstanceOf(ActorCrashedException.class);
                assertThat(world.ref("b").call("again", String.class)).isEqualTo("b");
            }
        });
    }

    @Test
    void tooManyRestartsPassUpwardsAndTheMessagesOutlastBothLevels() {
        explore(world -> {
            SupervisorSpec inner = abc(world, Strategy.ONE_FOR_ONE).withIntensity(1, Duration.ofSeconds(5));
            world.node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("inner", inner)));
            world.meanwhile(ctx -> numbers(0, 8).forEach(world.ref("c")::send));
            world.meanwhile(ctx -> world.ref("a").send(CRASH));
            world.ref("b").send(CRASH);

            ExitStatus status = world.sim.shouldHaveStopped("inner").value();
            assertThat(status.kind()).isEqualTo(ExitStatus.Kind.RESTARTS_EXCEEDED);
            assertThat(status.cause()).isInstanceOf(ScenarioFixture.Planned.class);
            assertThat(world.lines("c ")).isEqualTo(numbers(0, 8));
        });
    }

    @Test
    void noChildOutlivesASupervisorThatIsKilledDuringARestart() {
        explore(world -> {
            ActorRef supervisor = world.node.spawn(
                    SupervisorSpec.oneForOne().withChild(ChildSpec.of("inner", abc(world, Strategy.ALL_FOR_ONE))));
            CompletableFuture<String> call = world.ref("b").callAsync(CRASH, String.class);
            CompletableFuture<String> behind = world.ref("b").callAsync("behind", String.class);
            world.node.kill(supervisor);
            world.sim.runUntilIdle();

            assertThat(world.node.stats().processes()).isZero();
            assertThat(world.node.stats().names()).isZero();
            assertThat(List.of(call, behind)).allMatch(CompletableFuture::isDone);
        });
    }

    @Test
    void withKeepOrderChildrenStopFromLastToFirstAndBeforeTheirSupervisor() {
        explore(world -> {
            ActorRef supervisor =
                    world.node.spawn(abc(world, Strategy.ONE_FOR_ONE).withKeepOrder(true));
            world.meanwhile(ctx -> numbers(0, 3).forEach(world.ref("b")::send));

            world.node.exit(supervisor, ExitStatus.SHUTDOWN);
            world.node.whenExited(supervisor).join();

            assertThat(world.lines("stop ")).containsExactly("c SHUTDOWN", "b SHUTDOWN", "a SHUTDOWN");
            world.sim.runUntilIdle();
            assertThat(world.lines("b ").size() + world.node.stats().deadLetters())
                    .isEqualTo(3);
        });
    }

    @Test
    void aFailedStartStopsThoseBeforeItAndLeavesNoName() {
        explore(world -> {
            world.failingStarts.add("c");

            assertThatThrownBy(() -> world.node.spawn(abc(world, Strategy.ONE_FOR_ONE)))
                    .hasRootCauseInstanceOf(ScenarioFixture.Planned.class);

            assertThat(world.lines("stop ")).containsExactlyInAnyOrder("a SHUTDOWN", "b SHUTDOWN");
            assertThat(world.node.stats().names()).isZero();
        });
    }

    @Test
    void aSupervisorEndsOnceAllItsChildrenOrASignificantOneHave() {
        explore(world -> {
            ActorRef all = world.node.spawn(abc(world, Strategy.ONE_FOR_ONE));
            ActorRef significant = world.node.spawn(SupervisorSpec.restForOne()
                    .withChild(world.child("x").withSignificant(true))
                    .withChild(world.child("y")));
            world.ref("a").send(CRASH);
            world.ref("y").send(CRASH);
            List.of("a", "b", "c", "x")
                    .forEach(name -> world.meanwhile(ctx -> world.ref(name).send(STOP)));

            assertThat(world.sim.shouldHaveStopped(all).value().isNormal()).isTrue();
            assertThat(world.sim.shouldHaveStopped(significant).value().isNormal())
                    .isTrue();
        });
    }

    @Test
    void managementThatRacesWithARestartHasTheLastWord() {
        explore(world -> {
            Supervisor supervisor =
                    world.node.spawn(abc(world, Strategy.ALL_FOR_ONE)).as(Supervisor.class);
            world.meanwhile(ctx -> world.ref("a").send(CRASH));
            world.meanwhile(ctx -> supervisor.addChild(world.child("d")));
            world.meanwhile(ctx -> supervisor.removeChild("c"));
            supervisor.disableChild("b");
            world.sim.runUntilIdle();

            assertThat(supervisor.children())
                    .extracting(child -> child.name() + child.ref().isPresent())
                    .containsExactly("atrue", "bfalse", "dtrue");
        });
    }

    @Test
    void messagesWaitThroughABackOffWhileTheSupervisorAnswers() {
        explore(world -> {
            Backoff backoff =
                    Backoff.of(Duration.ofSeconds(1), Duration.ofSeconds(8)).withJitter(0.2);
            Supervisor supervisor = world.node
                    .spawn(abc(world, Strategy.REST_FOR_ONE).withBackoff(backoff))
                    .as(Supervisor.class);
            world.failingStarts.add("c");
            world.meanwhile(ctx -> numbers(0, 5).forEach(world.ref("c")::send));
            world.ref("b").send(CRASH);

            assertThat(supervisor.children()).hasSize(3);
            assertThat(world.sim.clock().instant()).isEqualTo("2030-01-01T00:00:00Z");
            world.sim.advanceTime(Duration.ofSeconds(4));
            assertThat(world.lines("start ")).containsExactly("a", "b", "c", "b", "c");
            assertThat(world.lines("c ")).isEqualTo(numbers(0, 5));
        });
    }

    @Test
    void aWatcherOfANameGetsOneNoticeOrIsRefused() {
        explore(world -> {
            world.node.spawn(world.worker(ctx -> "a"), SpawnOptions.named("a"));
            ActorRef watcher = world.node.spawn(world.worker(ctx -> "w"));
            world.meanwhile(ctx -> world.ref("a").send(CRASH));
            watcher.send((ScenarioFixture.Order) ctx -> {
                if (catchThrowable(() -> ctx.monitor(world.ref("a"))) != null) {
                    world.events.add("w refused");
                }
            });
            world.sim.runUntilIdle();

            assertThat(world.lines("w ")).hasSize(1);
        });
    }

    @Test
    void closingDuringARestartHandlesAllThatWasAccepted() {
        explore(world -> {
            world.node.spawn(abc(world, Strategy.ALL_FOR_ONE));
            world.ref("b").send(CRASH);
            numbers(0, 4).forEach(world.ref("b")::send);

            world.node.close();

            assertThat(world.lines("b ")).isEqualTo(numbers(0, 4));
        });
    }

    @Test
    void aPoolThatCrashesAndIsResizedHandlesEachMessageOnce() {
        explore(world -> {
            ActorRef pool = world.node.spawn(PoolSpec.of(world.worker(ctx -> "w" + ctx.self()), 3));
            world.meanwhile(ctx -> numbers(0, 6).forEach(pool::send));
            world.meanwhile(ctx -> List.of(CRASH, 6, CRASH, 7, STOP, 8).forEach(pool::send));
            world.meanwhile(ctx -> pool.as(Pool.class).removeWorkers(2));
            pool.as(Pool.class).addWorkers(1);
            world.sim.runUntilIdle();

            assertThat(world.lines("w"))
                    .map(line -> line.split(" ", -1)[1])
                    .containsExactlyInAnyOrderElementsOf(numbers(0, 9));
            assertThat(world.lines("start ").size() - world.lines("stop ").size())
                    .isEqualTo(2);
        });
    }

    @Test
    void aPoolsQueueOutlastsItsOwnRestart() {
        explore(world -> {
            PoolSpec pool = PoolSpec.of(world.worker(ctx -> "w" + ctx.self()), 2);
            world.node.spawn(
                    SupervisorSpec.allForOne().withChild(world.child("a")).withChild(ChildSpec.of("pool", pool)));
            world.meanwhile(ctx -> numbers(0, 10).forEach(world.ref("pool")::send));
            world.ref("a").send(CRASH);
            world.sim.runUntilIdle();

            assertThat(world.lines("w"))
                    .map(line -> line.split(" ", -1)[1])
                    .containsExactlyInAnyOrderElementsOf(numbers(0, 10));
        });
    }

    @Test
    void aTransientApplicationStopsAsOneWhenAMemberFailsWhileItIsBeingStopped() {
        explore(world -> {
            Applications applications = world.node.applications();
            applications.load(ApplicationSpec.named("shop")
                    .withMode(ApplicationMode.TRANSIENT)
                    .withMember(world.child("a"))
                    .withMember(world.child("b")));
            applications.start("shop");
            world.meanwhile(ctx -> world.ref("a").send(CRASH));

            applications.stop("shop");

            assertThat(world.lines("stop ")).hasSize(2);
            applications.start("shop");
            assertThat(world.lines("start ")).containsExactly("a", "b", "a", "b");
        });
    }
}
