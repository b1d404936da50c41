package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/**
 * The work of a node does not grow with the rows that only wait, even if the tables' statistics are from when they were
 * empty.
 */
@Tag("long")
class TableScanTest {

    private static final int ROWS = 30_000;

    private static void useEverything(Application bank) {
        String target = BankTestBase.newKey();
        List<String> keys = Stream.generate(BankTestBase::newKey).limit(40).toList();
        for (int round = 0; round < 2; round++) {
            keys.stream()
                    .map(key -> bank.account(key).runAsync(actor -> ++actor.balance))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        for (String key : keys) {
            bank.stop(bank.ref(key));
            bank.account(key).deposit("once", 1);
            bank.account(key).run(BankTestBase.script(actor -> {
                actor.reminders.set("cancelled", Duration.ofDays(1), new Note("never"));
                actor.reminders.set("now", Duration.ZERO, new Note("now"));
                actor.outbox.to(bank.account(target)).record(key);
            }));
            bank.account(key).run(BankTestBase.script(actor -> actor.reminders.cancel("cancelled")));
            eventually(() -> assertThat(seenBy(key)).contains("now"));
            bank.account(key).run(BankTestBase.script(actor -> actor.state.delete()));
        }
        eventually(() -> assertThat(seenBy(target)).hasSameSizeAs(keys));
        assertThat(bank.bean(DurableState.class).keys("account", null, 10)).hasSizeBetween(1, 10);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB"})
    void rowsThatWaitAreNotRead(Database database) {
        boolean isPostgres = database == Database.POSTGRESQL;
        String url = database.url(database.create());
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        LongSupplier rowsRead = () -> jdbc.queryForObject(
                isPostgres
                        ? "select sum(seq_tup_read + idx_tup_fetch) from pg_stat_user_tables"
                        : "select sum(cast(variable_value as signed)) from"
                                + " information_schema.global_status where variable_name in ('handler_read_next',"
                                + " 'handler_read_rnd_next')",
                Long.class);
        Supplier<Object> rowsSorted = () -> isPostgres
                ? "not counted"
                : jdbc.queryForMap("show global status like 'sort_rows'").get("value");
        long before;
        Object sorted;

        try (Application bank = Application.bank(url)) {
            for (String table : isPostgres ? List.of("state", "outbox", "reminder", "reply") : List.<String>of()) {
                jdbc.execute("alter table actor_" + table + " set (autovacuum_enabled = false)");
                jdbc.execute("vacuum analyze actor_" + table);
            }
            useEverything(bank);
            fill(jdbc, database.numbersUpTo(ROWS));
            before = rowsRead.getAsLong();
            sorted = rowsSorted.get();

            useEverything(bank);
        }

        eventually(() -> assertThat(rowsRead.getAsLong() - before).isGreaterThan(100));
        assertThat(rowsRead.getAsLong() - before).isLessThan(ROWS);
        if (!isPostgres) {
            assertThat(rowsSorted.get())
                    .as("a poll that sorts would read a whole backlog")
                    .isEqualTo(sorted);
        }
    }

    private static void fill(JdbcTemplate jdbc, String numbers) {
        String who = "'default', 'account', concat('waiting', seq)";
        String message = " (namespace, target, actor_key, shard, message_type, body_size, body, context, ";
        jdbc.update("insert into actor_state select seq, " + who + ", null, 1, 1, 1, '{}' from " + numbers);
        jdbc.update("insert into actor_reply select " + who + ", 'once', '', '1', 9000000000000 from " + numbers);
        jdbc.update("insert into actor_reminder" + message + "id, name, due_at, next_attempt_at, period_millis) select "
                + who + ", 0, 'x', 1, '1', '', seq, 'n', 9000000000000, 9000000000000, 0 from " + numbers);
        jdbc.update("insert into actor_outbox" + message + "origin, created_at, retry_at, postponed) select " + who
                + ", 0, 'x', 1, '1', '', 1, 1, 9000000000000, 1 from " + numbers);
    }
}
