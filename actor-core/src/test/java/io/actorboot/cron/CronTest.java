package io.actorboot.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTest extends TestNode {

    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
    private static final ZonedDateTime NOON = ZonedDateTime.of(2026, 12, 21, 12, 0, 0, 0, BERLIN);

    private Cron cron;
    private Puppet target;

    @BeforeEach
    void beginAtNoon() {
        time.setClock(NOON.toInstant());
        useManualTime();
        cron = node.cron();
        target = puppet();
    }

    private CronJob ticking(String name, String schedule) {
        return CronJob.sending(name, schedule, target.ref).withZone(BERLIN);
    }

    private void pass(int minutes) {
        IntStream.range(0, minutes).forEach(minute -> time.advance(Duration.ofMinutes(1)));
    }

    private CronJobInfo job() {
        return cron.info("job").orElseThrow();
    }

    private void awaitRunning(int count) {
        eventually(() -> assertThat(job().running()).isEqualTo(count));
    }

    private static CronTick tick(int minutesAfterNoon) {
        return new CronTick("job", NOON.plusMinutes(minutesAfterNoon));
    }

    @Test
    void aJobSendsATickAtEachOfItsTimesInItsZone() {
        cron.add(ticking("job", "*/20 13 * * *"));

        pass(24 * 60);

        assertThat(target.seen()).containsExactly(tick(60), tick(80), tick(100));
        assertThat(job().lastRun()).contains(tick(100).time());
        assertThat(job().nextRun()).contains(NOON.plusDays(1).plusHours(1));
    }

    @Test
    void afterAPauseOrAJumpForwardAJobFiresOnce() {
        cron.add(ticking("job", "*/5 * * * *"));

        time.advance(Duration.ofHours(1));
        time.setClock(NOON.plusHours(10).toInstant());
        pass(1);

        assertThat(target.seen()).containsExactly(tick(5), tick(65));
        assertThat(job().nextRun()).contains(NOON.plusHours(10).plusMinutes(5));
    }

    @Test
    void afterASmallStepBackNoTimeFiresTwiceButAfterACorrectionTheJobGoesOn() {
        cron.add(ticking("job", "*/30 * * * *"));
        pass(30);

        time.setClock(NOON.toInstant());
        pass(59);
        assertThat(target.seen()).containsExactly(tick(30));
        time.setClock(NOON.minusDays(1).toInstant());
        pass(30);

        assertThat(target.seen()).containsExactly(tick(30), tick(30 - 24 * 60));
    }

    @Test
    void aJobCanBeDisabledEnabledRunNowAndRemoved() {
        cron.add(ticking("job", "* * * * *").withEnabled(false));
        pass(2);
        assertThat(job().nextRun()).isEmpty();

        assertThat(cron.runNow("job")).isTrue();
        cron.enable("job");
        cron.enable("job");
        pass(1);
        cron.disable("job");
        pass(1);
        cron.enable("job");
        assertThat(List.of(cron.remove("job"), cron.remove("job"))).containsExactly(true, false);
        pass(1);

        assertThat(target.seen()).containsExactly(tick(2), tick(3));
        assertThat(cron.list()).isEmpty();
        assertThat(time.delays()).isEmpty();
    }

    @Test
    void mistakesAreRefusedByName() {
        cron.add(ticking("job", "@daily"));

        assertThatThrownBy(() -> cron.add(ticking("job", "@hourly"))).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> cron.add(ticking("never", "0 0 31 4 *")))
                .hasMessageContaining("'never' would never run");
        assertThatThrownBy(() -> cron.runNow("jog")).hasMessageContainingAll("'jog'", "[job]");
        assertThatIllegalArgumentException().isThrownBy(() -> cron.preview(10_001));
    }

    @Test
    void thePreviewShowsTheComingRunsOfOneJobOrOfAllThatAreEnabled() {
        cron.add(ticking("job", "*/30 * * * *"));
        cron.add(ticking("london", "45 11 * * *").withZone(ZoneId.of("Europe/London")));
        cron.add(ticking("off", "* * * * *").withEnabled(false));

        assertThat(cron.preview("job", 2)).containsExactly(tick(30), tick(60));
        assertThat(cron.preview(3)).extracting(CronTick::job).containsExactly("job", "london", "job");
        assertThat(cron.preview("off", 1)).hasSize(1);
    }

    @Test
    void aJobCanSpawnAProcessThatHasNodeJobAndTimeInItsEnvironment() {
        node.registerFactory(
                "report",
                () -> Puppet.startingWith(ctx -> {
                    target.ref.send(ctx.env().list());
                    ctx.stop();
                }));
        cron.add(CronJob.spawning(
                        "job", "1 * * * *", "report", SpawnOptions.defaults().withEnv("own", 1))
                .withZone(BERLIN));

        pass(1);

        assertThat(target.next())
                .isEqualTo(Map.of("cron.node", node.name(), "cron.job", "job", "cron.time", tick(1).time(), "own", 1));
        awaitRunning(0);
        assertThat(job().lastFailure()).isEmpty();
    }

    /** A job of each kind, whose run does this. */
    private CronJob jobOf(String kind, Puppet.Action run) {
        return switch (kind) {
            case "send" ->
                CronJob.sending(
                        "job",
                        "* * * * *",
                        node.spawn(PoolSpec.of(
                                () -> new Actor() {
                                    @Override
                                    public void onMessage(ActorContext ctx, Object tick) throws Exception {
                                        run.run(ctx);
                                    }
                                },
                                3)));
            case "spawn" ->
                CronJob.spawning(
                        "job",
                        "* * * * *",
                        () -> Puppet.startingWith(ctx -> Stream.<Puppet.Action>of(run, ActorContext::stop)
                                .forEach(ctx.self()::send)),
                        SpawnOptions.defaults());
            default -> CronJob.running("job", "* * * * *", tick -> run.run(ActorContext.current()));
        };
    }

    @ParameterizedTest
    @CsvSource({"send, true", "send, false", "spawn, true", "spawn, false", "code, true", "code, false"})
    void runsOverlapUnlessTheJobForbidsIt(String kind, boolean overlap) {
        Gate gate = gate();
        AtomicInteger begun = new AtomicInteger();
        cron.add(jobOf(kind, ctx -> {
                    begun.incrementAndGet();
                    gate.pass();
                })
                .withOverlap(overlap));

        for (int minute = 1; minute <= 2; minute++) {
            int expected = overlap ? minute : 1;
            pass(1);
            eventually(() -> assertThat(begun).hasValue(expected));
        }
        assertThat(cron.runNow("job")).isEqualTo(overlap);

        assertThat(job().running()).isEqualTo(overlap ? 3 : 1);
        assertThat(logged("leaves out its run")).hasSize(overlap ? 0 : 1);
        gate.open();
        awaitRunning(0);
        assertThat(cron.runNow("job")).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"send", "spawn", "code"})
    void aFailureGoesToTheFallbackAndShowsUntilARunSucceeds(String kind) {
        IOException cause = new IOException("disk full");
        AtomicBoolean failing = new AtomicBoolean(true);
        cron.add(jobOf(kind, ctx -> {
                    if (failing.getAndSet(false)) {
                        throw cause;
                    }
                })
                .withZone(BERLIN)
                .withFallback(target.ref));

        pass(1);

        assertThat(target.next()).isEqualTo(new CronFailure(tick(1), cause));
        assertThat(job().lastFailure()).contains(new CronFailure(tick(1), cause));
        assertThat(logged("Cron job 'job' failed")).hasSize(1);
        pass(1);
        eventually(() -> assertThat(job().lastFailure()).isEmpty());
    }

    @Test
    void aTickThatNobodyHandlesAndASpawnThatFailsAreFailures() {
        cron.add(CronJob.sending("missing", "@daily", node.ref("nobody")).withFallback(target.ref));
        cron.add(CronJob.sending("deaf", "@daily", node.spawn(() -> new Actor() {}))
                .withFallback(target.ref));
        cron.add(CronJob.spawning("unknown", "@daily", "nothing", SpawnOptions.defaults())
                .withFallback(target.ref));

        List<Throwable> causes = Stream.of("missing", "deaf", "unknown")
                .filter(cron::runNow)
                .map(name -> ((CronFailure) target.next()).cause())
                .toList();

        assertThat(causes)
                .hasExactlyElementsOfTypes(
                        NoSuchActorException.class, UnhandledRequestException.class, SpawnException.class);
    }

    @Test
    void aClosingNodeFinishesARunAndBeginsNoOther() {
        Gate gate = gate();
        List<CronTick> finished = new CopyOnWriteArrayList<>();
        cron.add(CronJob.running("job", "* * * * *", tick -> {
                    gate.pass();
                    finished.add(tick);
                })
                .withZone(BERLIN));
        pass(1);
        gate.awaitArrival();
        time.advance(Duration.ofSeconds(59));

        CompletableFuture<?> closed = inBackground(() -> catchThrowable(node::close));
        eventually(() -> assertThat(NodeSpi.of(node).isClosing()).isTrue());
        time.advance(Duration.ofSeconds(1));
        gate.open();

        within(closed);
        assertThat(finished).containsExactly(tick(1));
        assertThatThrownBy(() -> cron.runNow("job")).hasMessageContaining("closing");
    }

    @Test
    void aRunWhoseHandlerIsAbandonedFailsAndHoldsUpNoOther() {
        Gate gate = gate();
        ActorRef hanging = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object tick) {
                gate.passIgnoringInterrupts();
            }
        });
        cron.add(CronJob.sending("job", "@daily", hanging).withOverlap(false));
        cron.runNow("job");
        gate.awaitArrival();

        node.kill(hanging);
        time.awaitAndAdvance(Duration.ofSeconds(2));

        awaitRunning(0);
        assertThat(job().lastFailure().orElseThrow().cause()).hasMessageContaining("KILLED");
    }
}
