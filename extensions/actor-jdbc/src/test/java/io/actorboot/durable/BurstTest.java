package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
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
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;

/** Many keys wake at once, on the default pool of ten connections. */
@Tag("long")
@Timeout(600)
class BurstTest {

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, 100000", "MARIADB, 10000", "H2, 10000"})
    void storedKeysAreLoadedAndClaimedInGroups(Database database, int keys) {
        try (Application bank =
                new Application(database.url(database.create()), Purses.class, "actor.node.call-timeout=8m")) {
            bank.jdbc.update("insert into actor_state select seq, 'default', 'account', concat('stored', seq),"
                    + " null, 1, 1, 1, concat('{\"balance\":', seq, '}') from " + database.numbersUpTo(keys));

            List<CompletableFuture<Object>> balances = LongStream.rangeClosed(1, keys)
                    .mapToObj(n -> bank.ref("stored" + n).callAsync(0L, Object.class))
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
        try (Application bank = new Application(database.url(database.create()), Purses.class)) {
            Purses purses = bank.bean(Purses.class);
            AtomicInteger begun = purses.begun;
            try {
                bank.jdbc.update("""
                insert into actor_reminder (id, namespace, target, actor_key, shard, message_type, body_size, body,
                    context, name, due_at, next_attempt_at, period_millis)
                select seq, 'default', 'account', concat('due', seq), 0, '%s', 30, '{"text":"%s"}', '', 'n', 1, 1, 0
                from %s""".formatted(Note.class.getName(), "due", database.numbersUpTo(reminders)));
                eventually(() -> assertThat(begun).hasValueGreaterThan(1_000));
                bank.node.ref("alarm").send(Duration.ofSeconds(1));
                eventually(() -> assertThat(purses.rang).isDone());
                assertThat(begun).hasValueLessThanOrEqualTo(2_048);
            } finally {
                purses.goOn.complete(true);
            }
            for (long calls = 1; begun.get() < reminders; calls++) {
                assertThat(bank.ref("other").call(1L, Long.class)).isEqualTo(calls);
            }
            eventually(() -> assertThat(bank.jdbc.queryForObject("select count(*) from actor_reminder", Long.class))
                    .isZero());
            assertThat(begun).hasValue(reminders);
        }
    }

    /** It has no advice, because Spring takes ten times as long to make a bean that has some. */
    @ActorComponent(name = "account", instances = Instances.PER_KEY)
    static class Purse {

        @Autowired
        Purses purses;

        @Durable
        long balance;

        @OnCall
        long add(Long amount) {
            balance += amount;
            return balance;
        }

        @OnMessage
        void note(Note note) {
            purses.begun.incrementAndGet();
            purses.goOn.join();
            balance++;
        }
    }

    @ActorComponent("alarm")
    static class Alarm {

        @Autowired
        Purses purses;

        @Autowired
        Reminders reminders;

        @OnMessage
        void set(Duration delay) {
            reminders.set("now", delay, new Note("now"));
        }

        @OnMessage
        void ring(Note note) {
            purses.rang.complete(true);
        }
    }

    @Import({Purse.class, Alarm.class})
    static class Purses {
        final AtomicInteger begun = new AtomicInteger();
        final CompletableFuture<Boolean> goOn = new CompletableFuture<>();
        final CompletableFuture<Boolean> rang = new CompletableFuture<>();
    }
}
