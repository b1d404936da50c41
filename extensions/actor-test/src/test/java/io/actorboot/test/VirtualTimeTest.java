package io.actorboot.test;

import static io.actorboot.test.Scripted.get;
import static io.actorboot.test.Scripted.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTick;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.test.Scripted.Charge;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class VirtualTimeTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    @AutoClose
    private final SimulatedNode sim = SimulatedNode.start();

    private final Scripted state = new Scripted();
    private final ActorRef actor = sim.spawn(() -> state);

    private Duration elapsed() {
        return Duration.between(START, sim.clock().instant());
    }

    @Test
    void aMonthOfTimersCronAndBackOffPasses() {
        actor.send(run(ctx -> ctx.sendEvery(Duration.ofHours(1), ctx.self(), "hour")));
        sim.node().cron().add(CronJob.sending("night", "0 3 * * *", actor).withZone(ZoneOffset.UTC));
        List<Duration> starts = new ArrayList<>();
        sim.spawn(SupervisorSpec.oneForOne()
                .withBackoff(Backoff.of(Duration.ofHours(1), Duration.ofDays(8))
                        .withJitter(0)
                        .withResetAfter(Duration.ofDays(99)))
                .withChild(ChildSpec.of(
                        "flaky",
                        () -> Scripted.starting(ctx -> {
                            starts.add(elapsed());
                            ctx.executor().execute(() -> ctx.stop(ExitStatus.failure("again")));
                        }))));

        sim.advanceTime(Duration.ofDays(30));

        assertThat(elapsed()).hasDays(30);
        assertThat(state.got).filteredOn("hour"::equals).hasSize(720);
        assertThat(state.got)
                .filteredOn(CronTick.class::isInstance)
                .hasSize(30)
                .endsWith(new CronTick("night", ZonedDateTime.parse("2030-01-30T03:00Z")));
        assertThat(starts)
                .extracting(Duration::toHours)
                .containsExactly(0L, 1L, 3L, 7L, 15L, 31L, 63L, 127L, 255L, 447L, 639L);
    }

    @Test
    void aTimerFiresAtItsTimeAndNotBefore() {
        actor.send(run(ctx -> ctx.sendAfter(Duration.ofSeconds(30), ctx.self(), "due")));

        sim.advanceTime(Duration.ofSeconds(30).minusNanos(1));
        assertThat(state.got).isEmpty();
        sim.advanceTime(Duration.ofNanos(1));
        assertThat(state.got).containsExactly("due");
    }

    @Test
    void settingTheClockMovesCronAndLeavesTimers() {
        actor.send(run(ctx -> ctx.sendAfter(Duration.ofHours(1), ctx.self(), "due")));
        sim.setClock(Instant.parse("2031-06-01T02:59:00Z"));
        sim.node().cron().add(CronJob.sending("night", "0 3 * * *", actor).withZone(ZoneOffset.UTC));

        sim.advanceTime(Duration.ofMinutes(1));

        assertThat(state.got).containsExactly(new CronTick("night", ZonedDateTime.parse("2031-06-01T03:00Z")));
    }

    @Test
    void aCallThatNobodyAnswersTimesOutInVirtualTime() {
        assertThatThrownBy(
                        () -> sim.probe().ref().withTimeout(Duration.ofDays(1)).call(new Charge(1)))
                .isInstanceOf(CallTimeoutException.class);

        assertThat(elapsed()).hasDays(1);
    }

    @Test
    void inAHandlerAdvancingIsASleepDuringWhichOthersRun() {
        actor.send(run(ctx -> {
            sim.advanceTime(Duration.ofSeconds(2));
            ctx.self().send("woke at " + elapsed());
        }));

        assertThat(sim.spawn(Scripted::new).call(get(ctx -> "served"))).isEqualTo("served");
        assertThat(elapsed()).isZero();
        sim.runUntil(() -> !state.got.isEmpty(), Duration.ofMinutes(1));
        assertThat(state.got).containsExactly("woke at PT2S");
        assertThat(elapsed()).hasSeconds(2);
    }

    @Test
    void aStalledHandlerIsKilledByTheVirtualClock() {
        ActorRef slow = sim.spawn(Scripted::new, SpawnOptions.defaults().withKillOnStall(true));
        slow.send(run(ctx -> sim.advanceTime(Duration.ofDays(1))));

        sim.advanceTime(Duration.ofSeconds(29));
        sim.shouldNotHaveStopped(slow);
        sim.advanceTime(Duration.ofSeconds(1));
        assertThat(sim.shouldHaveStopped(slow).value().kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void theNodesFuturesAreWaitedForOnTheVirtualClock() throws Exception {
        CompletableFuture<ExitStatus> exit = sim.node().whenExited(actor);
        actor.send(run(ctx -> ctx.sendAfter(Duration.ofMinutes(10), ctx.self(), run(ActorContext::stop))));

        assertThatThrownBy(() -> exit.get(1, TimeUnit.MINUTES)).isInstanceOf(TimeoutException.class);
        assertThatThrownBy(() -> exit.copy().orTimeout(1, TimeUnit.MINUTES).join())
                .hasCauseInstanceOf(TimeoutException.class);
        assertThat(exit.copy()
                        .completeOnTimeout(ExitStatus.SHUTDOWN, 1, TimeUnit.MINUTES)
                        .join())
                .isEqualTo(ExitStatus.SHUTDOWN);
        assertThat(elapsed()).hasMinutes(3);
        assertThat(exit.thenApplyAsync(ExitStatus::isNormal).get()).isTrue();
        assertThat(elapsed()).hasMinutes(10);
    }

    @Test
    void waitingInVainFailsTheTest() {
        actor.send(run(ctx -> ctx.sendEvery(Duration.ofMinutes(1), ctx.self(), "tick")));

        assertThatThrownBy(() -> sim.node().whenExited(actor).join()).hasMessageContaining("an hour of virtual time");
        assertThatThrownBy(() -> sim.runUntil(() -> false, Duration.ofMinutes(2)))
                .hasMessageStartingWith("The condition did not hold within 2m.")
                .hasMessageContaining("sent \"tick\"");
    }

    @Test
    void timeDoesNotGoBackOrPastWhatTheClockHolds() {
        for (Duration bad : List.of(Duration.ofSeconds(-1), ChronoUnit.FOREVER.getDuration())) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> sim.advanceTime(bad))
                    .withMessageContaining("Use setClock");
        }
    }
}
