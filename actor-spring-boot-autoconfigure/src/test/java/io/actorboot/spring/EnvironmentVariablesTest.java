package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.cron.CronJobInfo;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ActorProperties;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Settings that come from environment variables. */
@ExtendWith(OutputCaptureExtension.class)
class EnvironmentVariablesTest {

    private static ApplicationContextRunner with(Map<String, Object> variables) {
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        return Apps.with(Apps.OrderBook.class, Reports.class)
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .replace(name, new SystemEnvironmentPropertySource(name, variables)));
    }

    @Test
    void aVariableWithANameOfSeveralWordsAppliesWithoutAKeyInAFile(CapturedOutput output) {
        with(Map.of(
                        "ACTOR_COMPONENTS_ORDER_BOOK_POOL_SIZE", "5",
                        "ACTOR_COMPONENTS_ORDERBOOK_MAILBOXCAPACITY", "7",
                        "ACTOR_SUPERVISORS_BACK_OFFICE_BACKOFF_RESET_AFTER", "1m",
                        "ACTOR_SUPERVISORS_BACK_OFFICE_CHILDREN_0", "reports",
                        "ACTOR_NETWORK_ALLOW_SPAWN_ORDER_BOOK", "a@h,b@h",
                        "ACTOR_NODE_ENV_DB_URL", "url",
                        "ACTOR_NODE_CALL_TIMEOUT", "9s"))
                .run(context -> {
                    ActorProperties properties = context.getBean(ActorProperties.class);
                    var book = context.getBean(ComponentCatalog.class)
                            .find("order-book")
                            .orElseThrow();

                    assertThat(List.of(book.poolSize(), book.settings().mailboxCapacity()))
                            .containsExactly(5, 7);
                    assertThat(properties
                                    .supervisors()
                                    .get("back-office")
                                    .backoff()
                                    .resetAfter())
                            .isEqualTo(Duration.ofMinutes(1));
                    assertThat(properties.network().allowSpawn()).containsEntry("order-book", List.of("a@h", "b@h"));
                    assertThat(properties.node().env()).isEqualTo(Map.of("db.url", "url"));
                    assertThat(properties.node().callTimeout()).isEqualTo(Duration.ofSeconds(9));
                    assertThat(output).doesNotContain("is ignored");
                });
    }

    @Test
    void variablesAloneCanDeclareASupervisorAndPutAComponentUnderIt() {
        with(Map.of(
                        "ACTOR_COMPONENTS_ORDER_BOOK_SUPERVISOR", "back-office",
                        "ACTOR_SUPERVISORS_BACK_OFFICE_MAX_RESTARTS", "9"))
                .run(context -> assertThat(context.getBean(ActorProperties.class)
                                .supervisors()
                                .get("back-office")
                                .maxRestarts())
                        .isEqualTo(9));
    }

    @Test
    void aVariableThatMatchesNothingGetsAWarningAndTheApplicationStarts(CapturedOutput output) {
        with(Map.of(
                        "ACTOR_NODE_CALL_TIMEOUTS", "secret",
                        "ACTOR_COMPONENTS_ORDER_BOOKS_POOL_SIZE", "5",
                        "ACTOR_CRON_NIGHT_SHIFT_ONCE_PER_CLUSTER", "true",
                        "ACTOR_APPLICATIONS_ORDER_DESK_WEIGHT", "5",
                        "ACTOR_SUPERVISORS_ORDER_TREE_MAX_RESTARTS", "10",
                        "ACTOR_NODE_IO_MEMORY", "",
                        "ACTOR_", "",
                        "ACTOR_SECRET", "used"))
                .withPropertyValues("actor.node.env.secret=${ACTOR_SECRET}")
                .run(context -> assertThat(context).hasNotFailed());

        assertThat(output)
                .contains(
                        "ACTOR_NODE_CALL_TIMEOUTS is ignored",
                        "no component is called 'order-books'",
                        "no application under actor.applications is called 'order-desk'",
                        "no supervisor under actor.supervisors is called 'order-tree'",
                        "no cron job is called 'night-shift'")
                .doesNotContain("ACTOR_SECRET", "secret");
    }

    @Test
    void sixFieldsOfAScheduleMeanWhatTheyMeanToSpringAndFiveWhatTheyMeanToCrontab() {
        ZonedDateTime tuesday = ZonedDateTime.of(2030, 1, 8, 12, 0, 0, 0, ZoneOffset.UTC);

        with(Map.of("ACTOR_CRON_REPORTS_EACH_DAY_SCHEDULE", "30 15 6 ? * WED"))
                .run(context -> assertThat(context.getBean(ActorNode.class).cron().list().stream()
                                .map(CronJobInfo::job)
                                .map(job -> job.name() + " "
                                        + job.schedule().next(tuesday).orElseThrow()))
                        .containsExactlyInAnyOrder(
                                "reports-first-monday 2030-02-04T09:00Z",
                                "reports-monday-or-first-week 2030-01-14T09:00Z",
                                "reports-each-day 2030-01-09T06:15:30Z"));
    }

    @ActorComponent("reports")
    static class Reports {

        @OnCron("0 0 9 1-7 * MON")
        void firstMonday() {}

        @OnCron("0 9 1-7 * MON")
        void mondayOrFirstWeek() {}

        @OnCron("@daily")
        void eachDay() {}
    }
}
