package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.cron.Cron;
import io.actorboot.cron.CronFailure;
import io.actorboot.cron.CronJobInfo;
import io.actorboot.cron.CronTick;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class CronComponentTest {

    @ActorComponent("archivist")
    record Archivist(Apps.Journal journal) {

        @OnCron(value = "${test.schedule:0 3 * * *}", zone = "${test.zone:Europe/Berlin}", overlap = false)
        void archiveOld(CronTick tick, ActorContext ctx) {
            journal.add(ctx.addresses().name().orElseThrow() + " runs " + tick.job());
        }

        @OnCron("@hourly")
        void fail() {
            throw new IllegalStateException("planned crash");
        }

        @OnCron
        void other(CronTick tick) {
            journal.add("other " + tick.job());
        }
    }

    @ActorComponent("alarm")
    record Alarm(Apps.Journal journal) {

        @OnMessage
        void failed(CronFailure failure) {
            journal.add(failure.tick().job() + " failed: " + failure.cause().getMessage());
        }

        @OnMessage
        void tick(CronTick tick) {
            journal.add("message " + tick.job());
        }
    }

    @ActorComponent(name = "report", instances = Instances.ON_DEMAND)
    record Report(Apps.Journal journal) {

        @OnStart
        void write(ActorContext ctx) {
            journal.add("spawned by " + ctx.env().get("cron.job").orElseThrow());
            ctx.stop();
        }
    }

    private final ApplicationContextRunner runner = Apps.with(Archivist.class, Alarm.class, Report.class);

    private static Cron cron(ApplicationContext context) {
        return context.getBean(ActorNode.class).cron();
    }

    private static List<Object> describe(ApplicationContext context, String name) {
        CronJobInfo info = cron(context).info(name).orElseThrow();
        return List.of(
                info.job().schedule().toString(),
                info.job().zone().getId(),
                info.job().overlap(),
                info.enabled());
    }

    @Test
    void anAnnotatedMethodHasAJobWhoseTicksGoThroughTheMailbox() {
        runner.run(context -> {
            cron(context).runNow("archivist-archive-old");

            Apps.eventually(
                    () -> assertThat(Apps.journal(context)).containsExactly("archivist runs archivist-archive-old"));
            assertThat(describe(context, "archivist-archive-old"))
                    .containsExactly("0 3 * * *", "Europe/Berlin", false, true);
            assertThat(describe(context, "archivist-fail"))
                    .containsExactly("@hourly", ZoneId.systemDefault().getId(), true, true);
        });
    }

    @Test
    void placeholdersAndPropertiesOverrideTheAnnotation() {
        runner.withPropertyValues("test.schedule=5 4 * * *", "test.zone=UTC", "actor.cron.archivist-fail.schedule=-")
                .run(context -> {
                    assertThat(describe(context, "archivist-archive-old"))
                            .containsExactly("5 4 * * *", "UTC", false, true);
                    assertThat(cron(context).list()).hasSize(1);
                });
        runner.withPropertyValues(
                        "actor.cron.ArchivistArchiveOld.zone=Asia/Tokyo",
                        "actor.cron.ArchivistArchiveOld.enabled=false")
                .run(context -> assertThat(describe(context, "archivist-archive-old"))
                        .containsExactly("0 3 * * *", "Asia/Tokyo", false, false));
    }

    @ParameterizedTest
    @CsvSource({"archivist, other nightly", "alarm, message nightly", "report, spawned by nightly"})
    void aJobFromPropertiesReachesItsTarget(String target, String expected) {
        runner.withPropertyValues(
                        "actor.cron.nightly.schedule=0 3 * * *",
                        "actor.cron.nightly.zone=Europe/Berlin",
                        "actor.cron.nightly.target=" + target)
                .run(context -> {
                    cron(context).runNow("nightly");

                    Apps.eventually(() -> assertThat(Apps.journal(context)).containsExactly(expected));
                    assertThat(describe(context, "nightly")).containsExactly("0 3 * * *", "Europe/Berlin", true, true);
                });
    }

    @Test
    void aCrashOnATickGoesToTheFallback() {
        runner.withPropertyValues("actor.cron.archivist-fail.fallback=alarm").run(context -> {
            cron(context).runNow("archivist-fail");

            Apps.eventually(() -> assertThat(Apps.journal(context)).contains("archivist-fail failed: planned crash"));
        });
    }

    @Test
    void aStoppedContextHasNoJobsAndARestartedOneHasThemAgain() {
        runner.run(context -> {
            context.stop();
            assertThat(cron(context).list()).isEmpty();

            context.start();
            assertThat(cron(context).list()).hasSize(2);
        });
    }

    @ActorComponent(name = "waits", instances = Instances.ON_DEMAND)
    record WaitsForATick() {

        @OnCron
        void run() {}
    }

    @Test
    void aTargetThatIsSpawnedMustNotWaitForATick() {
        Apps.with(WaitsForATick.class)
                .withPropertyValues("actor.cron.nightly.schedule=@daily", "actor.cron.nightly.target=waits")
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("would get none"));
    }
}
