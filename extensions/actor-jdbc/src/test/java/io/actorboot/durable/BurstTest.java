package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static io.actorboot.durable.BankTestBase.newKey;
import static io.actorboot.durable.BankTestBase.script;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many keys wake at once, on the default pool of ten connections. */
@Tag("long")
@Timeout(600)
class BurstTest {

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, 100000", "MARIADB, 10000", "H2, 10000"})
    void storedKeysAreLoadedAndClaimedInGroups(Database database, int keys) {
        try (Application bank = Application.bank(database.url(database.create()), "actor.node.call-timeout=8m")) {
            bank.jdbc.update("insert into actor_state select seq, 'default', 'account', concat('stored', seq),"
                    + " null, 1, 1, 1, concat('{\"balance\":', seq, '}') from " + database.numbersUpTo(keys));

            List<CompletableFuture<Object>> balances = LongStream.rangeClosed(1, keys)
                    .mapToObj(n -> bank.account("stored" + n).runAsync(actor -> actor.balance))
                    .toList();

            assertThat(balances.stream()
                            .map(CompletableFuture::join)
                            .toList()
                            .equals(LongStream.rangeClosed(1, keys).boxed().toList()))
                    .as("each key has its own balance")
                    .isTrue();
            assertThat(bank.bean(MeterRegistry.class)
                            .get("actor.jdbc.commits")
                            .timer()
                            .count())
                    .as("a group has whatever waited during the last commit, so its size depends on the machine")
                    .isBetween(1L, keys - 1L);
        }
    }

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, 100000", "MARIADB, 10000", "H2, 10000"})
    void dueRemindersAreReadOnlyAsFastAsTheyAreHandledAndCallsAreAnswered(Database database, int reminders) {
        String text = newKey() + " is due";
        String other = newKey();
        AtomicInteger begun = new AtomicInteger();
        CompletableFuture<Boolean> goOn = new CompletableFuture<>();
        HOOKS.put(text, actor -> {
            begun.incrementAndGet();
            goOn.join();
        });
        try (Application bank = Application.bank(database.url(database.create()))) {
            try {
                bank.jdbc.update("""
                insert into actor_reminder (id, namespace, target, actor_key, shard, message_type, body_size, body,
                    context, name, due_at, next_attempt_at, period_millis)
                select seq, 'default', 'account', concat('due', seq), 0, '%s', 30, '{"text":"%s"}', '', 'n', 1, 1, 0
                from %s""".formatted(Note.class.getName(), text, database.numbersUpTo(reminders)));
                eventually(() -> assertThat(begun).hasValueGreaterThan(1_000));
                bank.clerk(other)
                        .run(script(actor -> actor.reminders.set("now", Duration.ofSeconds(1), new Note("now"))));
                eventually(() -> assertThat(seenBy(other)).contains("now"));

                assertThat(begun).hasValueLessThanOrEqualTo(2_048);
            } finally {
                goOn.complete(true);
            }
            for (long calls = 1; begun.get() < reminders; calls++) {
                assertThat(bank.account(other).run(actor -> ++actor.balance)).isEqualTo(calls);
            }
            eventually(() -> assertThat(bank.jdbc.queryForObject("select count(*) from actor_reminder", Long.class))
                    .isZero());
            assertThat(begun).hasValue(reminders);
        }
    }
}
