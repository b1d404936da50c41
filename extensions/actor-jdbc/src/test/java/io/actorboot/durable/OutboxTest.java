package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.SpawnOptions;
import io.actorboot.durable.Bank.Note;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.Assert;

class OutboxTest extends BankTestBase {

    private static List<String> numbered(String prefix, int count) {
        return IntStream.range(0, count).mapToObj(n -> prefix + n).toList();
    }

    private void inTransaction(Consumer<TransactionStatus> code) {
        bank.bean(TransactionTemplate.class).executeWithoutResult(code);
    }

    private static Bank.Hook failing(int times) {
        AtomicInteger left = new AtomicInteger(times);
        return actor -> Assert.state(left.getAndDecrement() <= 0, "planned");
    }

    private void putRow(String type, String body, long createdAt) {
        bank.jdbc.update(
                "insert into actor_outbox (namespace, target, actor_key, shard, message_type, body_size,"
                        + " body, context, origin, created_at) values ('default', 'account', ?, 0, ?, 1, ?, '', 0,"
                        + " ?)",
                key,
                type,
                body,
                createdAt);
    }

    @Test
    void messagesOfOneActorStartTheirTargetArriveInOrderAndLeaveNoRows() {
        List<String> texts = numbered("m", 1_500);
        Bank.Account sender = bank.account(newKey());

        texts.forEach(
                text -> sender.tell(script(actor -> actor.outbox.to(account).record(text))));

        eventually(() -> assertThat(log()).isEqualTo(texts));
        assertThat(seenBy(key)).isEqualTo(texts);
        assertThat(bank.rows("actor_outbox", key)).isZero();
    }

    @Test
    void aBeansMessagesJoinItsTransactionAndKeepTheirOrder() {
        inTransaction(status -> {
            outbox.to(account).record("rolled back");
            status.setRollbackOnly();
        });
        inTransaction(status -> {
            numbered("m", 50).forEach(text -> outbox.send(bank.ref(key), new Note(text)));
            assertThat(bank.rows("actor_outbox", key)).isZero();
        });

        eventually(() -> assertThat(log()).isEqualTo(numbered("m", 50)));
    }

    @Test
    void aMessageThatIsSentAfterTheCommitIsStoredEvenIfThePoolDoesNotCommitByItself() {
        try (Application manual =
                Application.bank(database.url(database.create()), "spring.datasource.hikari.auto-commit=false")) {
            Bank.Account stored = manual.bean(Outbox.class).to(manual.account(key));

            manual.bean(TransactionTemplate.class)
                    .executeWithoutResult(status ->
                            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                                @Override
                                public void afterCommit() {
                                    stored.record("after the commit");
                                }

                                @Override
                                public void afterCompletion(int outcome) {
                                    stored.record("after the completion");
                                }
                            }));

            eventually(() ->
                    assertThat(seenBy(key)).containsExactlyInAnyOrder("after the commit", "after the completion"));
        }
    }

    @Test
    void aFailureOfAnotherResourceUsesUpAttempts() {
        HOOKS.put(key, actor -> {
            throw new DataAccessResourceFailureException("a file is missing");
        });

        outbox.to(account).record(key);

        eventually(() -> assertThat(parked()).hasSize(1));
    }

    @Test
    void anOutageOfAnotherDatabaseUsesUpAttempts() {
        HOOKS.put(key, actor -> {
            throw new CannotGetJdbcConnectionException("the archive is down", new SQLException("refused", "08001"));
        });

        outbox.to(account).record(key);
        outbox.to(account).recordInTransaction(key);
        outbox.to(bank.clerk(key)).book(key);

        eventually(() -> assertThat(parked())
                .hasSize(3)
                .allSatisfy(row -> assertThat(row).asString().contains("the archive is down")));
    }

    @Test
    void aMessageWhoseNumberCommitsLateIsStillDelivered() {
        inTransaction(status -> {
            outbox.to(account).record("early number");
            CompletableFuture.runAsync(() -> outbox.to(account).record("late number"), task -> new Thread(task).start())
                    .join();
            eventually(() -> assertThat(log()).containsExactly("late number"));
        });

        eventually(() -> assertThat(log()).containsExactly("late number", "early number"));
    }

    @Test
    void sendingThrowsInATransactionOfAnotherResourceAndInAReadOnlyOne() {
        var other =
                new TransactionTemplate(new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
        var readOnly = new TransactionTemplate(bank.bean(PlatformTransactionManager.class));
        readOnly.setReadOnly(true);

        assertThatThrownBy(() -> other.executeWithoutResult(status -> {
                    bank.bean(JdbcTemplate.class).execute("select 1");
                    outbox.to(account).record("never");
                }))
                .hasMessageContaining("not on the DataSource of durable actors");
        assertThatThrownBy(() -> readOnly.executeWithoutResult(
                        status -> outbox.to(account).record("never")))
                .hasMessageContaining("read-only");
        assertThat(bank.rows("actor_outbox", key)).isZero();
    }

    @Test
    void whatCannotBeAStoredMessageIsRefusedWithTheReason() {
        assertThatThrownBy(() -> outbox.send(collector(new ArrayList<>()), "x")).hasMessageContaining("a pid");
        assertThatThrownBy(() -> outbox.to(account).deposit("id", 1)).hasMessageContaining("returns a value");
        assertThatThrownBy(() -> outbox.to("text")).hasMessageContaining("needs an actor's contract");
        assertThatThrownBy(() -> outbox.send(bank.node.ref("account"), new Note("x")))
                .hasMessageContaining("has keys");
        assertThatThrownBy(() -> outbox.send(bank.ref(key), Duration.ZERO)).hasMessageContaining("would not recognize");
        assertThatThrownBy(() -> outbox.send(bank.ref(key), List.of())).hasMessageContaining("in a record");
    }

    @ParameterizedTest
    @ValueSource(strings = {"durable", "durable in a transaction", "in a transaction"})
    void aMessageThatCrashesIsTriedAgainHoldsBackTheLaterOnesAndTakesEffectOnce(String kind) {
        List<String> texts = numbered(key + "-", 5);
        HOOKS.put(texts.get(1), failing(2));
        Consumer<String> send = kind.equals("durable")
                ? outbox.to(account)::record
                : kind.startsWith("durable")
                        ? outbox.to(account)::recordInTransaction
                        : outbox.to(bank.clerk(key))::book;

        inTransaction(status -> texts.subList(0, 4).forEach(send));
        eventually(() -> assertThat(seenBy(key)).contains(texts.get(1)));
        send.accept(texts.get(4));

        eventually(() -> assertThat(bank.rows("actor_outbox", key)).isZero());
        assertThat(seenBy(key))
                .isEqualTo(
                        IntStream.of(0, 1, 1, 1, 2, 3, 4).mapToObj(texts::get).toList());
        assertThat(log()).isEqualTo(kind.startsWith("durable") ? texts : List.of());
        assertThat(bank.bookings(key))
                .containsExactlyInAnyOrderElementsOf(kind.endsWith("transaction") ? texts : List.of());
        assertThat(bank.deadLetters)
                .noneMatch(letter -> letter.target().toString().contains("[" + key + "]"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"durable", "durable in a transaction", "in a transaction", "plain"})
    void aMessageIsParkedAfterItsAttemptsOrARejectionAndLaterMessagesGoOn(String kind) {
        HOOKS.put(key + " crashes", failing(100));
        HOOKS.put(key + " rejects", actor -> {
            throw new CallRejectedException("not wanted");
        });
        Consumer<String> send = switch (kind) {
            case "durable" -> outbox.to(account)::record;
            case "durable in a transaction" -> outbox.to(account)::recordInTransaction;
            case "in a transaction" -> outbox.to(bank.clerk(key))::book;
            default -> text -> outbox.send(bank.node.ref("clerk").forKey(key), new Note(text));
        };

        List.of(key + " rejects", key + " crashes", "last").forEach(send);

        eventually(() -> assertThat(bank.rows("actor_outbox", key)).isZero());
        assertThat(seenBy(key))
                .containsExactly(key + " rejects", key + " crashes", key + " crashes", key + " crashes", "last");
        assertThat(parked())
                .extracting(row -> List.copyOf(row.values()).toString())
                .satisfiesExactlyInAnyOrder(
                        row -> assertThat(row).contains("[1,", "not wanted"),
                        row -> assertThat(row).contains("[3,", "planned"));
        assertThat(log()).isEqualTo(kind.startsWith("durable") ? List.of("last") : List.of());
        assertThat(bank.bookings(key)).isEqualTo(kind.endsWith("transaction") ? List.of("last") : List.of());
    }

    @Test
    void aMessageWhoseStepTheDatabaseRefusesIsParkedAndItsNeighboursAreNot() {
        inTransaction(status -> List.of("a", "refused", "b").forEach(outbox.to(account)::record));

        eventually(() -> assertThat(bank.rows("actor_outbox", key)).isZero());
        assertThat(log()).containsExactly("a", "b");
        assertThat(parked()).hasSize(1);
    }

    @Test
    void aMessageOfAnUnknownTypeUsesNoAttemptsAndIsParkedOnlyAfterADay() {
        putRow("java.lang.ProcessBuilder", "{}", System.currentTimeMillis());
        outbox.to(account).record("later");

        eventually(() -> assertThat(bank.jdbc.queryForList(
                        "select attempts from actor_outbox where actor_key = ? and retry_at > 0", Integer.class, key))
                .containsExactly(0));
        assertThat(log()).isEmpty();
        assertThat(Application.logged("takes no message of the type java.lang.ProcessBuilder"))
                .isNotEmpty();

        bank.jdbc.update("update actor_outbox set created_at = created_at - 86400000 where actor_key = ?", key);
        eventually(() -> assertThat(log()).containsExactly("later"));
        assertThat(parked()).hasSize(1);
    }

    @Test
    void aMessageForAnUnknownMethodUsesNoAttempts() {
        putRow(Bank.Account.class.getName() + "#close(String)", "[\"now\"]", System.currentTimeMillis());

        eventually(() -> assertThat(bank.jdbc.queryForList(
                        "select attempts from actor_outbox where actor_key = ? and retry_at > 0", Integer.class, key))
                .containsExactly(0));
        bank.jdbc.update("delete from actor_outbox where actor_key = ?", key);
    }

    @Test
    void aMessageThatIsNoJsonIsParkedAtOnce() {
        putRow(Note.class.getName(), "{", System.currentTimeMillis());
        outbox.to(account).record("later");

        eventually(() -> assertThat(log()).containsExactly("later"));
        assertThat(parked()).singleElement().asString().contains("cannot be read");
    }

    @Test
    void aFullMailboxDelaysMessagesAndLosesNone() {
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        List<String> texts = numbered(key + "-", 30);
        HOOKS.put(texts.getFirst(), actor -> gate.join());

        inTransaction(status ->
                texts.forEach(text -> outbox.send(bank.node.ref("clerk").forKey(key), new Note(text))));
        eventually(() -> assertThat(seenBy(key)).hasSize(1));
        gate.complete(true);

        eventually(() -> assertThat(seenBy(key)).isEqualTo(texts));
        assertThat(parked()).isEmpty();
    }

    @Test
    void aBlockedKeyWithALongBacklogDoesNotHoldUpOtherKeys() {
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        List<String> texts = numbered(key + "-", 3_000);
        HOOKS.put(texts.getFirst(), actor -> gate.join());
        String other = newKey();

        bank.account(newKey()).run(script(actor -> {
            texts.forEach(actor.outbox.to(account)::record);
            actor.outbox.to(bank.account(other)).record("passes");
        }));

        eventually(() -> assertThat(seenBy(other)).containsExactly("passes"));
        gate.complete(true);
        eventually(() -> assertThat(log()).isEqualTo(texts));
    }

    @Test
    void aPoolHandlesOneOriginInOrderAndOtherOriginsMeanwhile() {
        ActorRef mailer = bank.node.ref("mailer");
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        List<String> texts = numbered(key + " ", 20);
        HOOKS.put(texts.getFirst(), actor -> gate.join());
        HOOKS.put(texts.get(5), failing(1));
        String other = newKey();

        step(actor -> texts.forEach(text -> actor.outbox.send(mailer, new Note(text))));
        outbox.send(mailer, new Note(other + " passes"));
        eventually(() -> assertThat(seenBy(other)).hasSize(1));
        gate.complete(true);

        eventually(() -> assertThat(seenBy(key)).hasSize(21));
        assertThat(seenBy(key))
                .isEqualTo(Stream.concat(texts.stream().limit(6), texts.stream().skip(5))
                        .toList());
    }

    @Test
    void aMessageWaitsForAPlainActorThatIsSpawnedLater() {
        List<Object> seen = new CopyOnWriteArrayList<>();
        outbox.send(bank.node.ref(key), "hello");

        bank.node.spawn(
                () -> new Actor() {
                    @Override
                    public void onMessage(ActorContext ctx, Object message) {
                        seen.add(message);
                    }
                },
                SpawnOptions.named(key));

        eventually(() -> assertThat(seen).containsExactly("hello"));
    }

    @Test
    void aProcessThatWasSpawnedUnderANameGetsAContractsMessageInItsTransaction() {
        CompletableFuture<Integer> rowsInTransaction = new CompletableFuture<>();
        HOOKS.put(
                key,
                actor -> rowsInTransaction.complete(actor.jdbc.queryForObject(
                        "select count(*) from actor_outbox where target = ?", Integer.class, key)));
        bank.node.spawn("temp", SpawnOptions.named(key));

        outbox.to(bank.node.ref(key).as(Bank.Clerk.class)).book(key);

        assertThat(rowsInTransaction).succeedsWithin(Duration.ofSeconds(20)).isEqualTo(0);
        record Unknown() {}
        assertThatThrownBy(() -> outbox.send(bank.node.ref(key), new Unknown())).hasMessageContaining("@RemoteMessage");
    }

    @Test
    void aTransactionOfAManagerThatDoesNotSynchronizeRefusesTheMessage() {
        var likeKafka = new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
        likeKafka.setTransactionSynchronization(DataSourceTransactionManager.SYNCHRONIZATION_NEVER);
        bank.context.getAutowireCapableBeanFactory().initializeBean(likeKafka, "likeKafka");

        assertThatThrownBy(() -> new TransactionTemplate(likeKafka)
                        .executeWithoutResult(status -> outbox.to(account).record("lost")))
                .hasMessageContaining("not on the DataSource of durable actors");
        outbox.to(account).record("kept");

        eventually(() -> assertThat(seenBy(key)).containsExactly("kept"));
    }

    @Test
    void aListenerCanStoreAMessageAfterTheCommitOfADurableStep() {
        account.runInTransaction(script(
                actor -> TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                    @Override
                    public void afterCompletion(int outcome) {
                        outbox.to(account).record("after the completion");
                    }
                })));

        eventually(() -> assertThat(seenBy(key)).containsExactly("after the completion"));
    }

    @Test
    void aFieldThatTheRowLackedIsStoredWithTheFirstMessageThatMayShowIt() {
        step(actor -> actor.balance++);
        bank.stop(bank.ref(key));
        bank.jdbc.update("update actor_state set state = '{\"balance\":1}' where actor_key = ?", key);
        assertThat(balance()).isEqualTo(1L);
        assertThat(bank.stored(key)).doesNotContain("entries");

        step(actor -> actor.outbox.send(bank.node.ref("mailer"), new Note(key)));

        assertThat(bank.stored(key)).contains("entries");
    }

    @Test
    void aSenderWhoIsOnlyRememberedStaysSo() {
        CompletableFuture<Authentication> user = new CompletableFuture<>();
        HOOKS.put(key, actor -> user.complete(SecurityContextHolder.getContext().getAuthentication()));
        SecurityContextHolder.getContext()
                .setAuthentication(new RememberMeAuthenticationToken("a key", "ada", List.of()));

        outbox.to(account).record(key);

        assertThat(user.join()).isInstanceOf(RememberMeAuthenticationToken.class);
    }

    @Test
    void largeMessagesArriveWhole() {
        List<String> texts = numbered("界".repeat(300_000), 3);

        texts.forEach(text -> outbox.send(bank.node.ref("clerk").forKey(key), new Note(text)));

        eventually(() -> assertThat(seenBy(key).equals(texts)).isTrue());
    }

    @Test
    void theHandlerRunsWithTheSendersNameAndAuthoritiesAndNoCredentialsAreStored() {
        CompletableFuture<Authentication> user = new CompletableFuture<>();
        CompletableFuture<String> row = new CompletableFuture<>();
        HOOKS.put(key, actor -> {
            row.complete(bank.jdbc
                    .queryForList("select * from actor_outbox where actor_key = ?", key)
                    .toString());
            user.complete(SecurityContextHolder.getContext().getAuthentication());
        });
        signIn("ada", "ROLE_TELLER", "read");

        outbox.to(account).record(key);

        assertThat(user.join().getName()).isEqualTo("ada");
        assertThat(user.join().getAuthorities())
                .extracting(GrantedAuthority::getAuthority)
                .containsExactly("ROLE_TELLER", "read");
        assertThat(row.join()).contains("ada").doesNotContain("secret");
    }
}
