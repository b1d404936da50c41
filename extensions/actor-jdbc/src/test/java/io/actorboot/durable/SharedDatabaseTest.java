package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Applications that share a database or a small pool. */
class SharedDatabaseTest {

    private final String key = BankTestBase.newKey();

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void namespacesAreSeparateAndTwoApplicationsInOneLoseNoUpdate(Database database) {
        String url = database.url(database.create());
        try (Application one = Application.bank(url);
                Application two = Application.bank(url);
                Application apart = Application.bank(url, "actor.jdbc.namespace=apart")) {
            // The threads below need not overlap, so these steps make one conflict that is certain.
            one.account(key).run(actor -> ++actor.balance);
            two.account(key).run(actor -> ++actor.balance);
            assertThatThrownBy(() -> one.account(key).run(actor -> ++actor.balance))
                    .isInstanceOf(NotStoredException.class);
            assertThat(Application.logged("Join them in a cluster")).anyMatch(line -> line.contains(key));
            AtomicLong acknowledged = new AtomicLong(2);

            Stream.of(one, one, two, two)
                    .map(bank -> CompletableFuture.runAsync(
                            () -> {
                                for (int done = 0; done < 50; ) {
                                    Throwable failure = catchThrowable(
                                            () -> bank.account(key).run(actor -> ++actor.balance));
                                    if (failure == null) {
                                        acknowledged.incrementAndGet();
                                        done++;
                                    } else {
                                        assertThat(failure).isInstanceOf(NotStoredException.class);
                                    }
                                }
                            },
                            task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);

            assertThat(one.stored(key)).contains("\"balance\":" + acknowledged + ",");
            assertThat(apart.account(key).run(actor -> actor.balance)).isEqualTo(0L);
        }
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void anApplicationSeesNoMessagesRemindersOrRepliesOfAnotherNamespace(Database database) {
        String url = database.url(database.create());
        try (Application bank = Application.bank(url)) {
            bank.account(key).deposit("once", 5);
            bank.account(key)
                    .run(BankTestBase.script(
                            actor -> actor.reminders.set("a", Duration.ofDays(1), new Note("foreign"))));
        }
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        jdbc.update("update actor_reminder set next_attempt_at = 1");
        String message = "namespace, target, actor_key, shard, message_type, body_size, body, context";
        jdbc.update("insert into actor_outbox (%s, origin, created_at) select %<s, 1, 1 from actor_reminder"
                .formatted(message));
        jdbc.update("insert into actor_parked (%s, name, parked_at) select %<s, '', 1 from actor_reminder"
                .formatted(message));

        try (Application apart = Application.bank(url, "actor.jdbc.namespace=apart")) {
            assertThat(apart.account(key).deposit("once", 7)).isEqualTo(7);
            assertThat(apart.account(key).run(actor -> actor.reminders.due("a").isPresent()))
                    .isEqualTo(false);
            apart.account(key).run(BankTestBase.script(actor -> {
                actor.outbox.to(apart.account(key)).record("own message");
                actor.reminders.set("a", Duration.ZERO, new Note("own reminder"));
            }));

            eventually(() -> assertThat(seenBy(key)).contains("own message", "own reminder"));
            assertThat(seenBy(key)).doesNotContain("foreign");
            eventually(() -> assertThat(apart.bean(MeterRegistry.class)
                            .get("actor.jdbc.parked")
                            .gauge()
                            .value())
                    .isZero());
            apart.account(key).run(BankTestBase.script(actor -> actor.state.delete()));
        }
        assertThat(List.of("state", "outbox", "reminder", "parked", "reply"))
                .allSatisfy(table -> assertThat(
                                jdbc.queryForList("select 1 from actor_" + table + " where namespace = 'default'"))
                        .hasSize(1));
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#all")
    void handlersCannotStarveTheWriterWithAPoolOfTwo(Database database) {
        try (Application bank = Application.bank(
                database.url(database.create()),
                "spring.datasource.hikari.maximum-pool-size=2",
                "actor.jdbc.idempotency-retention=1s")) {
            List<CompletableFuture<Object>> calls = IntStream.range(0, 20)
                    .mapToObj(n -> CompletableFuture.supplyAsync(
                            () -> bank.account(key + n).runInTransaction(actor -> {
                                actor.balance =
                                        bank.account(key + "-callee-" + n).deposit("once", 5);
                                return actor.balance;
                            }),
                            task -> new Thread(task).start()))
                    .toList();

            assertThat(calls).extracting(CompletableFuture::join).containsOnly(5L);
            eventually(() -> assertThat(bank.jdbc.queryForList("select 1 from actor_reply"))
                    .as("expired keys")
                    .isEmpty());
        }
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void aClosingNodeCommitsItsStepsAndAReminderThatFellDueMeanwhileFiresOnce(Database database) {
        String url = database.url(database.create());
        try (Application bank = Application.bank(url)) {
            bank.account(key)
                    .run(BankTestBase.script(actor -> actor.reminders.set("a", Duration.ofDays(1), new Note("due"))));
            IntStream.range(0, 3_000).forEach(n -> bank.account(key).tell(actor -> ++actor.balance));
        }
        new JdbcTemplate(new DriverManagerDataSource(url)).update("update actor_reminder set next_attempt_at = 1");

        try (Application bank = Application.bank(url)) {
            eventually(() -> assertThat(bank.stored(key)).startsWith("{\"balance\":3000,\"entries\":[\"due\"]"));
            assertThat(seenBy(key)).containsExactly("due");
        }
    }
}
