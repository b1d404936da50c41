package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.durable.Bank.Note;
import io.actorboot.spi.inspect.NodeInspector;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.Assert;

class RemindersTest extends BankTestBase {

    private static final Duration DAY = Duration.ofDays(1);

    @Test
    void aReminderStartsItsProcessIsNotEarlyAndLeavesNoRow() {
        CompletableFuture<Instant> firedAt = new CompletableFuture<>();
        HOOKS.put(key, actor -> firedAt.complete(Instant.now()));
        Instant due = Instant.now().plusMillis(700);
        step(actor -> actor.reminders.set("deadline", due, new Note(key)));
        bank.stop(bank.ref(key));

        assertThat(firedAt.join()).isAfterOrEqualTo(due);
        assertThat(log()).containsExactly(key);
        assertThat(bank.rows("actor_reminder", key)).isZero();
    }

    @Test
    void dueSeesTheRunningStepEarlierStepsAndTheTable() {
        Instant first = Instant.now().plus(DAY).truncatedTo(ChronoUnit.SECONDS);
        assertThat(account.run(actor -> {
                    actor.reminders.set("a", first, new Note("a"));
                    return actor.reminders.due("a");
                }))
                .isEqualTo(Optional.of(first));
        account.tell(script(actor -> actor.reminders.set("a", first.plus(DAY), new Note("a"))));
        assertThat(account.run(actor -> actor.reminders.due("a"))).isEqualTo(Optional.of(first.plus(DAY)));

        bank.stop(bank.ref(key));
        assertThat(account.run(actor -> List.of(actor.reminders.due("a"), actor.reminders.due("A"))))
                .isEqualTo(List.of(Optional.of(first.plus(DAY)), Optional.empty()));
        assertThat(bank.rows("actor_reminder", key)).isOne();
    }

    @Test
    void repeatInTheStartKeepsTheNextTimeUnlessThePeriodChanges() {
        HOOKS.put("start " + key, actor -> actor.reminders.repeat("daily", DAY, new Note("daily")));
        Object due = account.run(actor -> actor.reminders.due("daily"));
        bank.stop(bank.ref(key));

        assertThat(account.run(actor -> actor.reminders.due("daily"))).isEqualTo(due);
        assertThat(account.run(actor -> {
                    actor.reminders.repeat("daily", DAY, new Note("another message"));
                    return actor.reminders.due("daily");
                }))
                .isEqualTo(due);
        assertThat(account.run(actor -> {
                    actor.reminders.repeat("daily", DAY.plus(DAY), new Note("daily"));
                    return actor.reminders.due("daily");
                }))
                .isNotEqualTo(due);
    }

    @Test
    void aRepeatingReminderThatHasMissedManyPeriodsFiresOnce() {
        step(actor -> actor.reminders.repeat("daily", DAY, new Note("daily")));
        long due = bank.jdbc.queryForObject("select due_at from actor_reminder where actor_key = ?", Long.class, key);

        bank.jdbc.update(
                "update actor_reminder set due_at = ?, next_attempt_at = 1 where actor_key = ?",
                due - 10 * DAY.toMillis(),
                key);

        eventually(() -> assertThat(log()).containsExactly("daily"));
        assertThat(account.run(actor -> actor.reminders.due("daily")))
                .isEqualTo(Optional.of(Instant.ofEpochMilli(due)));
    }

    @ParameterizedTest
    @CsvSource({"account, false", "account, true", "clerk, false", "clerk, true"})
    void aReminderThatIsCancelledOrReplacedInTheMailboxNeverReachesTheHandler(String component, boolean replaces) {
        ActorRef target = bank.node.ref(component).forKey(key);
        Consumer<Consumer<Bank.Beans>> run = code -> (component.equals("account")
                        ? (Runnable) () -> account.run(script(code::accept))
                        : (Runnable) () -> bank.clerk(key).run(script(code)))
                .run();
        run.accept(actor -> actor.reminders.set("a", DAY, new Note("old")));

        run.accept(actor -> {
            bank.jdbc.update("update actor_reminder set next_attempt_at = 1 where actor_key = ?", key);
            eventually(() ->
                    assertThat(NodeInspector.of(bank.node).waitingFor(target)).isOne());
            actor.reminders.cancel("a");
            actor.reminders.set(replaces ? "a" : "b", Duration.ZERO, new Note("new"));
        });

        eventually(() -> assertThat(seenBy(key)).containsExactly("new"));
        eventually(() -> assertThat(bank.rows("actor_reminder", key)).isZero());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHandlerCanSetOrCancelTheReminderThatIsFiring(boolean isDurable) {
        HOOKS.put(key + " once", actor -> actor.reminders.repeat("a", Duration.ofMillis(20), new Note(key + " often")));
        HOOKS.put(key + " often", actor -> {
            if (seenBy(key).size() == 4) {
                actor.reminders.cancel("a");
            }
        });
        Consumer<Bank.Beans> begin = actor -> actor.reminders.set("a", Duration.ZERO, new Note(key + " once"));

        Object unused =
                isDurable ? account.run(script(begin::accept)) : bank.clerk(key).run(script(begin));

        eventually(() -> assertThat(bank.rows("actor_reminder", key)).isZero());
        assertThat(seenBy(key)).containsExactly(key + " once", key + " often", key + " often", key + " often");
    }

    @ParameterizedTest
    @CsvSource({"account, false", "clerk, false", "clerk, true"})
    void aHandlerThatRepeatsItsReminderWithAnotherMessageWaitsForTheNextPeriod(String component, boolean crashes) {
        Consumer<Bank.Beans> begin = actor -> actor.reminders.repeat("a", DAY, new Note(key));
        HOOKS.put(key, actor -> {
            actor.reminders.repeat("a", DAY, new Note("tomorrow"));
            Assert.state(!crashes, "planned");
        });
        Object unused = component.equals("account")
                ? account.run(script(begin::accept))
                : bank.clerk(key).run(script(begin));

        bank.jdbc.update("update actor_reminder set due_at = 1, next_attempt_at = 1 where actor_key = ?", key);

        eventually(() -> assertThat(
                        bank.jdbc.queryForList("select 1 from actor_reminder where actor_key = ? and due_at > 1", key))
                .hasSize(1));
        assertThat(seenBy(key)).containsExactly(key);
    }

    @Test
    void aRepeatingReminderGoesOnAfterOneOfItsTimesIsParked() {
        HOOKS.put(key, actor -> {
            Assert.state(seenBy(key).size() > 3, "planned");
            actor.reminders.cancel("a");
        });

        step(actor -> actor.reminders.repeat("a", Duration.ofMillis(50), new Note(key)));

        eventually(() -> assertThat(log()).containsExactly(key));
        assertThat(seenBy(key)).hasSize(4);
        assertThat(parked()).hasSize(1);
    }

    @Test
    void aStartThatRepeatsAReminderWithANewMessageKeepsItsAttempts() {
        step(actor -> actor.reminders.repeat("a", DAY, new Note("first")));
        bank.jdbc.update("update actor_reminder set attempts = 2 where actor_key = ?", key);

        step(actor -> actor.reminders.repeat("a", DAY, new Note("second")));

        assertThat(bank.jdbc.queryForList(
                        "select attempts from actor_reminder where actor_key = ?", Integer.class, key))
                .containsExactly(2);
    }

    @Test
    void repeatingTheSameMessageWithoutAUserKeepsTheUserAndAnotherMessageDoesNot() {
        Supplier<String> context = () ->
                bank.jdbc.queryForObject("select context from actor_reminder where actor_key = ?", String.class, key);
        signIn("ada", "ROLE_TELLER");
        step(actor -> actor.reminders.repeat("a", DAY, new Note("a")));
        signOut();

        step(actor -> actor.reminders.repeat("a", DAY, new Note("a")));
        assertThat(context.get()).contains("ada");
        step(actor -> actor.reminders.repeat("a", DAY, new Note("b")));
        assertThat(context.get()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReminderIsNoLongerDueInItsOwnHandler(boolean isDurable) {
        CompletableFuture<Optional<Instant>> due = new CompletableFuture<>();
        HOOKS.put(key, actor -> due.complete(actor.reminders.due("a")));
        Consumer<Bank.Beans> begin = actor -> actor.reminders.set("a", Duration.ZERO, new Note(key));

        Object unused =
                isDurable ? account.run(script(begin::accept)) : bank.clerk(key).run(script(begin));

        assertThat(due.join()).isEmpty();
    }

    @Test
    void theReminderOfAComponentThatIsNotDurableJoinsItsTransaction() {
        Bank.Clerk clerk = bank.clerk(key);

        catchThrowable(() -> clerk.runInTransaction(actor -> {
            actor.reminders.set("a", Duration.ZERO, new Note("rolled back"));
            throw new CallRejectedException("no");
        }));
        Object due = clerk.runInTransaction(actor -> {
            actor.reminders.set("b", Duration.ZERO, new Note("committed"));
            return actor.reminders.due("b").isPresent() && bank.rows("actor_reminder", key) == 0;
        });

        assertThat(due).isEqualTo(true);
        eventually(() -> assertThat(seenBy(key)).containsExactly("committed"));
    }

    @Test
    void theHandlerRunsAsTheUserWhoHasSetTheReminder() {
        CompletableFuture<String> user = new CompletableFuture<>();
        HOOKS.put(
                key,
                actor -> user.complete(
                        SecurityContextHolder.getContext().getAuthentication().getName()));
        signIn("ada", "ROLE_TELLER");

        step(actor -> actor.reminders.set("a", Duration.ZERO, new Note(key)));

        assertThat(user).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("ada");
    }

    @Test
    void aReminderCannotBeSetInATransactionOfAnotherResource() {
        var other =
                new TransactionTemplate(new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));

        Object failure = bank.clerk(key)
                .run(actor -> catchThrowable(
                        () -> other.executeWithoutResult(status -> actor.reminders.set("a", DAY, new Note("a")))));

        assertThat((Throwable) failure).hasMessageContaining("not on the DataSource of durable actors");
        assertThat(bank.rows("actor_reminder", key)).isZero();
    }

    @Test
    void aReminderThatCannotExistIsRefusedWithTheReason() {
        Bank.Script<Bank.Beans> inPool = actor -> catchThrowable(() -> actor.reminders.set("a", DAY, new Note("a")));

        assertThat(bank.node.ref("mailer").call(inPool, Throwable.class)).hasMessageContaining("it is a pool");
        assertThatThrownBy(() -> bank.bean(Reminders.class).cancel("a")).hasMessageContaining("only in the callbacks");
        assertThatThrownBy(() -> step(actor -> actor.reminders.cancel(""))).hasMessageContaining("1 to 128 characters");
        assertThatThrownBy(() -> step(actor -> actor.reminders.repeat("a", Duration.ZERO, new Note("a"))))
                .hasMessageContaining("period");
        assertThatThrownBy(() -> step(actor -> actor.reminders.set("a", Instant.MAX, new Note("a"))))
                .hasMessageContaining("year 10000");
    }
}
