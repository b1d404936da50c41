package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.durable.internal.step.DurableRuntime;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.TcpProxy;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.core.context.SecurityContextHolder;

/** The database is behind a proxy that breaks its connections. */
@ParameterizedClass
@MethodSource("io.actorboot.durable.testing.Database#servers")
class OutageTest {

    private static TcpProxy proxy;
    private static Application bank;
    private static JdbcTemplate direct;

    @org.junit.jupiter.params.Parameter
    Database database;

    private final String key = BankTestBase.newKey();

    @BeforeParameterizedClassInvocation
    static void start(Database database) throws IOException {
        String name = database.create();
        proxy = new TcpProxy(database.port());
        direct = new JdbcTemplate(new DriverManagerDataSource(database.url(database.port(), name)));
        bank = Application.bank(
                database.url(proxy.port(), name) + (database == Database.POSTGRESQL ? "&prepareThreshold=0" : ""),
                "spring.main.web-application-type=servlet",
                "server.port=0",
                "server.address=127.0.0.1",
                "actor.jdbc.max-attempts=1",
                "actor.web.routes[0].path=/accounts/{id}",
                "actor.web.routes[0].target=account",
                "actor.web.routes[0].key={id}");
    }

    @AfterParameterizedClassInvocation
    static void stop() throws IOException {
        bank.close();
        proxy.close();
    }

    private int post(String account) throws Exception {
        URI uri = URI.create("http://127.0.0.1:" + bank.context.getEnvironment().getProperty("local.server.port")
                + "/accounts/" + account);
        try (HttpClient client = HttpClient.newHttpClient()) {
            return client.send(
                            HttpRequest.newBuilder(uri)
                                    .POST(HttpRequest.BodyPublishers.noBody())
                                    .build(),
                            HttpResponse.BodyHandlers.discarding())
                    .statusCode();
        }
    }

    @Test
    void callsFailWithTheCauseAndEverythingResumesWithNoAttemptUsed() throws Exception {
        List.of(key, key + "-http", key + "-transaction")
                .forEach(each -> bank.account(each).run(actor -> ++actor.balance));
        ActorRef named = bank.node.ref("tally");
        long total = named.call(1L, Long.class);
        CompletableFuture<Boolean> down = new CompletableFuture<>();
        HOOKS.put(key + " stored", actor -> down.join());
        bank.bean(Outbox.class).to(bank.account(key + "-target")).record(key + " stored");
        eventually(() -> assertThat(seenBy(key + "-target")).hasSize(1));

        proxy.setDown(true);
        down.complete(true);
        try {
            eventually(() ->
                    assertThat(bank.bean(DurableRuntime.class).client.outage()).isNotNull());
            assertThatThrownBy(() -> bank.account(key).run(actor -> ++actor.balance))
                    .isInstanceOf(NotStoredException.class)
                    .hasMessageContaining("database is not available");
            assertThatThrownBy(() -> bank.account(key + "-transaction").runInTransaction(actor -> 1))
                    .isInstanceOf(NotStoredException.class)
                    .hasMessageContaining("database is not available");
            assertThatThrownBy(() -> bank.account(key).run(actor -> actor.balance))
                    .isInstanceOf(SpawnException.class)
                    .hasMessageContaining("database is not available");
            assertThatThrownBy(
                            () -> bank.bean(Outbox.class).to(bank.account(key)).record("never"))
                    .isInstanceOf(NotStoredException.class);
            assertThat(List.of(post(key + "-http"), post(key + "-new"))).containsOnly(503);
            for (int call = 0; call < 5; call++) {
                assertThatThrownBy(() -> named.call(1L, Long.class))
                        .isInstanceOf(NotStoredException.class)
                        .hasMessageContaining("database is not available");
            }
            bank.account(key).tell(actor -> actor.balance += 10);
        } finally {
            proxy.setDown(false);
        }

        eventually(() -> assertThat(direct.queryForList("select state from actor_state", String.class))
                .anyMatch(state -> state.startsWith("{\"balance\":11,"))
                .anyMatch(state -> state.contains("[\"" + key + " stored\"]")));
        assertThat(post(key + "-http")).isEqualTo(200);
        eventually(() -> assertThat(catchThrowable(
                        () -> assertThat(named.call(0L, Long.class)).isEqualTo(total)))
                .isNull());
        assertThat(direct.queryForList("select 1 from actor_parked")).isEmpty();
    }

    @Test
    void aKeyThatStartsWhileTheDatabaseIsSilentFailsWithThatCause() throws Exception {
        Bank.Account account = bank.node
                .ref("account")
                .forKey(key)
                .withTimeout(Duration.ofMinutes(1))
                .as(Bank.Account.class);

        try (var unused = proxy.freeze()) {
            Throwable failure = catchThrowable(() -> account.run(actor -> actor.balance));
            // The loader is only half a second ahead of the start time-out, so a stall lets the time-out win.
            if (String.valueOf(failure).contains("the start did not finish within")) {
                failure = catchThrowable(() -> account.run(actor -> actor.balance));
            }
            assertThat(failure).isInstanceOf(SpawnException.class).hasMessageContaining("database is not available");
        }

        eventually(() -> assertThat(catchThrowable(() -> account.run(actor -> ++actor.balance)))
                .isNull());
    }

    @Test
    void aLockedRowIsNoOutage() throws Exception {
        assumeTrue(database == Database.POSTGRESQL, "the loader does the same on each database");
        ActorRef ref = bank.node.ref("account").forKey(key).withTimeout(Duration.ofMinutes(1));
        bank.account(key).run(actor -> ++actor.balance);
        CompletableFuture<ExitStatus> stopped = bank.node.whenExited(ref);
        bank.node.exit(ref, ExitStatus.NORMAL);
        stopped.join();

        try (Connection lock = direct.getDataSource().getConnection()) {
            lock.setAutoCommit(false);
            lock.createStatement().execute("select id from actor_state where actor_key = '" + key + "' for update");

            assertThatThrownBy(() -> ref.as(Bank.Account.class).run(actor -> actor.balance))
                    .isInstanceOf(SpawnException.class)
                    .hasMessageContaining("the start did not finish within");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallerWhoseCommitLostItsAnswerIsToldSoAndItsRepeatDoesNotRunAgain(boolean inTransaction) {
        assumeTrue(database != Database.H2, "the commit of H2's protocol has no text that the proxy could find");
        Bank.Account account = bank.account(key);
        LongSupplier deposit = inTransaction ? () -> account.depositAsTeller("a", 5) : () -> account.deposit("a", 5);
        BankTestBase.signIn("ada", "ROLE_TELLER");
        try {
            account.run(actor -> 0);
            proxy.cutAfter("\\bCOMMIT\\b");

            assertThatThrownBy(deposit::getAsLong).isInstanceOf(MaybeStoredException.class);

            eventually(() -> assertThat(
                            catchThrowable(() -> assertThat(deposit.getAsLong()).isEqualTo(5)))
                    .isNull());
            assertThat(seenBy(key)).hasSize(1);
        } finally {
            SecurityContextHolder.clearContext();
        }
    }

    /** The wait is the length of the sample, and can only lower the rate. */
    @Test
    void anIdleNodeMakesAFewQueriesASecond() {
        assumeTrue(database != Database.H2, "H2's protocol takes several round trips for one query");
        eventually(() -> {
            int before = proxy.roundTrips();
            long start = System.nanoTime();
            Thread.sleep(2_000);
            assertThat((proxy.roundTrips() - before) * 1e9 / (System.nanoTime() - start))
                    .isBetween(1.0, 5.0);
        });
    }
}
