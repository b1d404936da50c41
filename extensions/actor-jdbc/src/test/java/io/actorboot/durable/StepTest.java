package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.Reply;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.durable.Bank.Note;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.util.Assert;

/** What a step stores, and what waits for it. */
class StepTest extends BankTestBase {

    @Test
    void fieldsAreLoadedBeforeTheStartAndOtherFieldsAreNot() {
        List<Long> atStart = new CopyOnWriteArrayList<>();
        HOOKS.put("start " + key, actor -> atStart.add(((Bank.AccountActor) actor).balance));
        step(actor -> {
            actor.balance = 7;
            actor.log.add("żółć");
            actor.notStored = 1;
        });

        assertThat(bank.stored(key))
                .isEqualTo("{\"balance\":7,\"entries\":[\"żółć\"],\"nested\":{},\"anything\":null}");
        bank.stop(bank.ref(key));
        assertThat(account.run(actor -> List.of(actor.balance, actor.log, actor.notStored)))
                .isEqualTo(List.of(7L, List.of("żółć"), 0));
        assertThat(atStart).containsExactly(0L, 7L);
    }

    @Test
    void whatTheStartAndTheStopChangeIsStored() {
        HOOKS.put("start " + key, actor -> ((Bank.AccountActor) actor).log.add("started"));
        HOOKS.put("stop " + key, actor -> ((Bank.AccountActor) actor).log.add("stopped"));
        balance();
        bank.stop(bank.ref(key));

        assertThat(bank.stored(key)).contains("[\"started\",\"stopped\"]");
    }

    @Test
    void aChangeDeepInAFieldIsFoundAndAStepThatChangesNothingWritesNothing() {
        assertThat(balance()).isEqualTo(0L);
        assertThat(bank.stored(key)).isNull();

        step(actor -> actor.nested.put("a", new ArrayList<>()));
        step(actor -> actor.nested.get("a").add(1));
        step(actor -> actor.balance = 0);
        step(actor -> actor.reminders.cancel("none"));

        assertThat(bank.stored(key)).contains("{\"a\":[1]}");
        assertThat(bank.jdbc.queryForObject("select revision from actor_state where actor_key = ?", Long.class, key))
                .isEqualTo(2);
    }

    @Test
    void repliesSendsEventsReadsAndRejectionsWaitForTheCommitWhileTheActorGoesOn() throws Exception {
        List<Object> seen = new CopyOnWriteArrayList<>();
        ActorRef other = collector(seen);
        TopicPublisher topic = (TopicPublisher) account.run(actor -> {
            actor.balance = 1;
            return ActorContext.current().registerTopic(key, TopicOptions.defaults());
        });
        bank.node.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.monitor(topic.topic());
            }

            @Override
            public void onEvent(ActorContext ctx, Event event) {
                seen.add(event.payload());
            }
        });
        List<CompletableFuture<Object>> calls;

        try (Connection lock = bank.lock(key)) {
            calls = List.of(
                    account.runAsync(actor -> {
                        other.send("sent");
                        topic.publish("published");
                        return ++actor.balance;
                    }),
                    account.runAsync(actor -> actor.balance),
                    account.runAsync(actor -> {
                        throw new CallRejectedException("it is " + actor.balance);
                    }));
            awaitStepsRun();
            awaitLaterCommit();
            assertThat(calls).noneMatch(CompletableFuture::isDone);
            assertThat(seen).isEmpty();
        }

        assertThat(List.of(calls.get(0).join(), calls.get(1).join())).containsOnly(2L);
        assertThat(failureOf(calls.get(2))).hasMessage("it is 2");
        eventually(() -> assertThat(seen).containsExactlyInAnyOrder("sent", "published"));
    }

    @Test
    void anAnswerThatALaterStepGivesWaitsForThatStepsCommit() throws Exception {
        step(actor -> actor.balance = 1);
        CompletableFuture<Object> promise = new CompletableFuture<>();
        AtomicReference<Reply> deferred = new AtomicReference<>();
        List<CompletableFuture<Object>> calls = List.of(
                account.runAsync(actor -> promise),
                account.runAsync(
                        script(actor -> deferred.set(ActorContext.current().deferReply()))));

        try (Connection lock = bank.lock(key)) {
            account.tell(script(actor -> {
                promise.complete(++actor.balance);
                deferred.get().send(actor.balance);
            }));
            awaitStepsRun();
            awaitLaterCommit();
            assertThat(calls).noneMatch(CompletableFuture::isDone);
        }

        assertThat(calls).extracting(CompletableFuture::join).containsOnly(2L);
    }

    @Test
    void aFutureThatFailsLaterUndoesNothing() {
        CompletableFuture<Object> later = new CompletableFuture<>();
        CompletableFuture<Object> call = account.runAsync(actor -> {
            actor.balance = 5;
            return later;
        });
        assertThat(balance()).isEqualTo(5L);
        later.completeExceptionally(new CallRejectedException("too late"));

        assertThat(failureOf(call)).hasMessage("too late");
        assertThat(bank.stored(key)).contains("\"balance\":5");
    }

    @Test
    void aHeldReplyOrMessageIsNotChangedByLaterSteps() throws Exception {
        List<Object> sent = new CopyOnWriteArrayList<>();
        ActorRef other = collector(sent);
        step(actor -> actor.balance = 1);
        List<CompletableFuture<Object>> calls;

        try (Connection lock = bank.lock(key)) {
            calls = Stream.of("a", "b")
                    .map(entry -> account.runAsync(actor -> {
                        actor.log.add(entry);
                        other.send(actor.log);
                        return new Bank.Receipt(0, actor.log);
                    }))
                    .toList();
            awaitStepsRun();
        }

        assertThat(calls)
                .extracting(call -> ((Bank.Receipt) call.join()).log())
                .containsExactly(List.of("a"), List.of("a", "b"));
        eventually(() -> assertThat(sent).containsExactly(List.of("a"), List.of("a", "b")));
    }

    @Test
    void theActorDoesNotRunAheadOfAReplyThatCannotBeCopied() throws Exception {
        step(actor -> actor.balance = 1);
        StringBuilder shared = new StringBuilder();
        CompletableFuture<Object> second;

        try (Connection lock = bank.lock(key)) {
            var first = account.runAsync(actor -> shared.append(++actor.balance));
            second = account.runAsync(actor -> shared.append("later").length());
            eventually(() -> assertThat(shared).isNotEmpty());
            awaitLaterCommit();
            assertThat(shared).hasToString("2");
        }

        assertThat(second.join()).isEqualTo(6);
    }

    @Test
    void aCallWaitsForTheEarlierStepsButNotForItsOwn() throws Exception {
        List<Object> calls = new CopyOnWriteArrayList<>();
        ActorRef other = collector(calls);
        step(actor -> actor.balance = 1);
        CompletableFuture<Object> calling;

        try (Connection lock = bank.lock(key)) {
            account.tell(actor -> actor.balance = 2);
            awaitStepsRun();
            calling = account.runAsync(actor -> {
                actor.balance = 3;
                other.call("hello", String.class);
                return bank.stored(key);
            });
            awaitLaterCommit();
            assertThat(calls).isEmpty();
        }

        assertThat(calling.join()).asString().contains("\"balance\":2");
    }

    @Test
    void aSignalLeavesAtOnceAndIsNotUndoneByARejection() {
        ActorRef other = collector(new ArrayList<>());
        CompletableFuture<?> ended = bank.node.whenExited(other);

        assertThatThrownBy(() -> step(actor -> {
                    bank.node.exit(other, ExitStatus.SHUTDOWN);
                    ended.join();
                    throw new CallRejectedException("no");
                }))
                .isInstanceOf(CallRejectedException.class);
    }

    @Test
    void aForwardWaitsForTheCommit() {
        Bank.Account next = bank.account(newKey());
        next.run(actor -> actor.notStored = 1);
        ActorRef nextRef = (ActorRef) next.run(actor -> ActorContext.current().self());

        Object reply = account.run(actor -> {
            if (actor.notStored == 1) {
                return bank.stored(key);
            }
            actor.balance = 9;
            return ActorContext.current().forward(nextRef);
        });

        assertThat(reply).asString().contains("\"balance\":9");
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void aRejectionOrACrashStoresNothingWhateverTheRollbackRulesSay(boolean inTransaction, boolean crashes) {
        List<Object> sent = new CopyOnWriteArrayList<>();
        ActorRef other = collector(sent);
        step(actor -> actor.log.add("before"));
        Bank.Script<Bank.AccountActor> failing = actor -> {
            actor.log.add("undone");
            actor.balance = 5;
            actor.reminders.set("never", Duration.ofDays(1), new Note("never"));
            actor.outbox.send(bank.ref(key), new Note("never"));
            other.send("never");
            if (inTransaction) {
                actor.insert("undone");
            }
            throw crashes ? new IllegalStateException("planned") : new CallRejectedException("planned");
        };

        assertThatThrownBy(() -> (inTransaction ? account.runInTransaction(failing) : account.run(failing)).toString())
                .isInstanceOf(crashes ? ActorCrashedException.class : CallRejectedException.class);

        assertThat(account.run(actor -> List.of(actor.balance, actor.log))).isEqualTo(List.of(0L, List.of("before")));
        assertThat(List.of(bank.rows("actor_reminder", key), bank.rows("actor_outbox", key)))
                .containsOnly(0L);
        assertThat(bank.bookings(key)).isEmpty();
        other.call("last", String.class);
        assertThat(sent).containsExactly("last");
    }

    @Test
    void aTransactionalStepCommitsItsOwnWritesWithTheFieldsAfterTheEarlierSteps() {
        IntStream.range(0, 20).forEach(n -> account.tell(actor -> actor.balance++));

        Object before = account.runInTransaction(actor -> {
            actor.insert("booked");
            actor.balance += 100;
            actor.reminders.set("later", Duration.ofDays(1), new Note("later"));
            return bank.stored(key);
        });

        assertThat(before).asString().contains("\"balance\":20");
        assertThat(bank.stored(key)).contains("\"balance\":120");
        assertThat(bank.bookings(key)).containsExactly("booked");
        assertThat(bank.rows("actor_reminder", key)).isOne();
        assertThat(account.run(actor -> ++actor.balance)).isEqualTo(121L);
    }

    @Test
    void aTransactionThatIsMarkedForRollbackUndoesTheFieldsAndIsNotAcknowledged() {
        assertThatThrownBy(() -> account.runInTransaction(actor -> {
                    actor.insert("undone");
                    TransactionAspectSupport.currentTransactionStatus().setRollbackOnly();
                    return ++actor.balance;
                }))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(balance()).isEqualTo(0L);
        assertThat(bank.bookings(key)).isEmpty();
    }

    @Test
    void aTransactionalStepThatIsKilledDoesNotCommit() {
        assertThatThrownBy(() -> account.runInTransaction(actor -> {
                    actor.insert("undone");
                    bank.node.kill(bank.ref(key));
                    Thread.interrupted();
                    return ++actor.balance;
                }))
                .isInstanceOf(NotStoredException.class);

        assertThat(balance()).isEqualTo(0L);
        assertThat(bank.bookings(key)).isEmpty();
    }

    @Test
    void aTaskOfTheProcessesExecutorIsAStep() {
        CompletableFuture<Object> promise = new CompletableFuture<>();

        Object reply = account.runAsync(actor -> {
                    ActorContext.current().executor().execute(() -> promise.complete(actor.balance = 3));
                    return promise;
                })
                .join();

        assertThat(reply).isEqualTo(3L);
        assertThat(bank.stored(key)).contains("\"balance\":3");
    }

    @Test
    void aFutureIsNotAnsweredByAStepThatFailsAfterItsOwnStepHasCommitted() throws Exception {
        step(actor -> actor.balance = 1);
        CompletableFuture<Object> promise = new CompletableFuture<>();
        CompletableFuture<Object> call;

        try (Connection lock = bank.lock(key)) {
            call = account.runAsync(actor -> ++actor.balance > 0 ? promise : null);
            awaitStepsRun();
            awaitLaterCommit();
            account.tell(actor -> promise.complete(actor.log.add("refused")));
            awaitStepsRun();
        }

        assertThat(failureOf(call)).isInstanceOf(MaybeStoredException.class);
    }

    @Test
    void aFutureThatARejectedTransactionalStepHasCompletedFailsItsCall() {
        CompletableFuture<Object> promise = new CompletableFuture<>();
        CompletableFuture<Object> call = account.runAsync(actor -> promise);

        catchThrowable(() -> account.runInTransaction(actor -> {
            promise.complete(++actor.balance);
            throw new CallRejectedException("no");
        }));

        assertThat(failureOf(call)).isInstanceOf(MaybeStoredException.class);
    }

    @Test
    void aFailedCommitLeavesNothingInMemoryAndTellsEveryCaller() throws Exception {
        step(actor -> actor.balance = 1);
        Bank.Script<Bank.AccountActor> oneWay = actor -> actor.balance++;
        List<CompletableFuture<Object>> calls;

        try (Connection lock = bank.lock(key)) {
            var refused = account.runAsync(actor -> actor.log.add("refused"));
            account.tell(oneWay);
            calls = List.of(refused, account.runAsync(actor -> actor.balance));
            awaitStepsRun();
        }

        assertThat(calls)
                .extracting(BankTestBase::failureOf)
                .allSatisfy(failure -> assertThat(failure)
                        .isInstanceOf(NotStoredException.class)
                        .message()
                        .contains(key)
                        .containsIgnoringCase("unwanted"));
        assertThat(account.run(actor -> List.of(actor.balance, actor.log))).isEqualTo(List.of(1L, List.of()));
        eventually(() -> assertThat(bank.deadLetters)
                .filteredOn(letter -> letter.target().toString().contains("[" + key + "]"))
                .hasSize(2));
    }

    @Test
    void aTransactionalStepWhoseStateIsRefusedRollsBackItsOwnWrites() {
        assertThatThrownBy(() -> account.runInTransaction(actor -> {
                    actor.insert("undone");
                    return actor.log.add("refused");
                }))
                .isInstanceOf(NotStoredException.class);

        assertThat(log()).isEmpty();
        assertThat(bank.bookings(key)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"false, true", "true, true", "false, false", "true, false"})
    void aProcessThatHasBeenFencedOffCannotWriteAndLoadsAgain(boolean inTransaction, boolean hadRow) {
        step(actor -> actor.balance = hadRow ? 1 : 0);
        bank.jdbc.update("delete from actor_state where actor_key = ?", key);
        bank.jdbc.update(
                "insert into actor_state values (?, 'default', 'account', ?, null, 42, 1, 1, '{\"balance\":50}')",
                -key.hashCode(),
                key);
        Bank.Script<Bank.AccountActor> stale = script(actor -> {
            if (inTransaction) {
                actor.insert("stale");
            } else {
                actor.outbox.send(bank.ref(key), new Note("stale"));
            }
        });

        assertThatThrownBy(() -> (inTransaction ? account.runInTransaction(stale) : account.run(stale)).toString())
                .isInstanceOf(NotStoredException.class)
                .hasMessageContaining("another process");

        assertThat(account.run(actor -> ++actor.balance)).isEqualTo(51L);
        assertThat(bank.bookings(key)).isEmpty();
        assertThat(bank.rows("actor_outbox", key)).isZero();
        assertThat(seenBy(key)).isEmpty();
    }

    @Test
    void aCommitThatWasUnderWayAtAKillCannotLandAfterTheNextLoad() throws Exception {
        step(actor -> actor.balance = 1);
        CompletableFuture<Object> killed;
        CompletableFuture<Object> next;

        try (Connection lock = bank.lock(key)) {
            killed = account.runAsync(actor -> actor.balance += 10);
            awaitStepsRun();
            awaitLaterCommit();
            bank.node.kill(bank.ref(key));
            assertThat(failureOf(killed)).isInstanceOf(MaybeStoredException.class);
            next = account.runAsync(actor -> actor.balance);
        }

        long loaded = (long) next.join();
        awaitLaterCommit();
        assertThat(account.run(actor -> ++actor.balance)).isEqualTo(loaded + 1);
        assertThat(bank.stored(key)).contains("\"balance\":" + (loaded + 1) + ",");
    }

    @Test
    void eachLoadWritesANewOwnerMark() {
        step(actor -> actor.balance = 1);
        Set<Long> marks = new HashSet<>();
        for (int load = 0; load < 3; load++) {
            marks.add(bank.jdbc.queryForObject(
                    "select owner_mark from actor_state where actor_key = ?", Long.class, key));
            bank.stop(bank.ref(key));
            balance();
        }

        assertThat(marks).hasSize(3);
    }

    @Test
    void aFirstWriteThatWaitsForAnotherTransactionDoesNotHoldUpOtherKeys() throws Exception {
        CompletableFuture<Object> waiting;

        try (Connection frozen = DriverManager.getConnection(bank.url)) {
            frozen.setAutoCommit(false);
            frozen.createStatement()
                    .execute("insert into actor_state values (" + -key.hashCode() + ", 'default', 'account', '" + key
                            + "', null, 1, 1, 1, '{}')");
            waiting = account.runAsync(actor -> ++actor.balance);
            awaitStepsRun();
            awaitLaterCommit();
            assertThat(waiting).isNotDone();
            frozen.rollback();
        }

        assertThat(waiting.join()).isEqualTo(1L);
    }

    @Test
    void stepsCommitInGroupsAndABadOneFailsOnlyItsOwnActor() {
        List<String> keys = Stream.generate(BankTestBase::newKey).limit(200).toList();
        keys.stream()
                .map(each -> bank.account(each).runAsync(actor -> actor.balance = 1))
                .toList()
                .forEach(CompletableFuture::join);
        bank.jdbc.update("update actor_state set owner_mark = 1 where actor_key = ?", keys.get(50));
        Timer commits = bank.bean(MeterRegistry.class).get("actor.jdbc.commits").timer();
        long before = commits.count();

        List<CompletableFuture<Object>> calls = IntStream.range(0, 2_000)
                .mapToObj(n -> n == 1_100
                        ? account.runAsync(actor -> actor.log.add("refused"))
                        : bank.account(keys.get(n % 200)).runAsync(actor -> ++actor.balance))
                .toList();

        assertThat(IntStream.range(0, 2_000).filter(n -> catchThrowable(calls.get(n)::join) != null))
                .contains(50, 1_100)
                .allMatch(n -> n == 1_100 || n % 200 == 50);
        assertThat(bank.stored(keys.get(51))).contains("\"balance\":11");
        assertThat(commits.count() - before).isLessThan(1_000);
    }

    @Test
    void anActorStopsRunningAheadWhenManyOfItsStepsWait() throws Exception {
        step(actor -> actor.balance = 1);
        AtomicInteger ran = new AtomicInteger();

        try (Connection lock = bank.lock(key)) {
            IntStream.range(0, 5_000)
                    .forEach(n -> account.tell(actor -> actor.balance += Integer.signum(ran.incrementAndGet())));
            eventually(() -> assertThat(ran).hasValueGreaterThan(999));
            awaitLaterCommit();
            assertThat(ran).hasValueLessThanOrEqualTo(2_000);
        }

        assertThat(balance()).isEqualTo(5_001L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void afterAStopOrACrashTheNextProcessWaitsForTheEarlierSteps(boolean crashes) throws Exception {
        step(actor -> actor.balance = 1);
        CompletableFuture<Object> earlier;
        CompletableFuture<Object> next;

        try (Connection lock = bank.lock(key)) {
            earlier = account.runAsync(actor -> ++actor.balance);
            CompletableFuture<?> ended = bank.node.whenExited(bank.ref(key));
            CompletableFuture<Boolean> ending = new CompletableFuture<>();
            HOOKS.put("stop " + key, actor -> ending.complete(true));
            account.tell(script(actor -> {
                Assert.state(!crashes, "planned");
                ActorContext.current().stop();
            }));
            next = account.runAsync(actor -> actor.balance);
            ending.join();
            awaitLaterCommit();
            assertThat(ended).isNotDone();
        }

        assertThat(List.of(earlier.join(), next.join())).containsOnly(2L);
    }

    @Test
    void deleteRemovesTheRowAndTheRemindersAndTheKeyCanBeUsedAgain() {
        step(actor -> {
            actor.balance = 5;
            actor.reminders.set("later", Duration.ofDays(1), new Note("later"));
        });

        assertThat(account.run(actor -> {
                    actor.state.delete();
                    return List.of(actor.balance, actor.reminders.due("later"));
                }))
                .isEqualTo(List.of(0L, Optional.empty()));
        assertThat(List.of(bank.rows("actor_state", key), bank.rows("actor_reminder", key)))
                .containsOnly(0L);

        account.tell(actor -> actor.balance = 6);
        account.tell(script(actor -> actor.state.delete()));
        step(actor -> actor.log.add("again"));
        assertThat(bank.stored(key)).contains("\"balance\":0", "again");
    }

    @Test
    void aRejectedDeleteDeletesNothing() {
        step(actor -> actor.balance = 5);

        catchThrowable(() -> step(actor -> {
            actor.state.delete();
            throw new CallRejectedException("no");
        }));

        assertThat(balance()).isEqualTo(5L);
        assertThat(bank.stored(key)).contains("\"balance\":5");
    }
}
