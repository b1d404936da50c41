package io.actorboot.durable.internal.cluster;

import static io.actorboot.testing.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.TcpProxy;
import io.actorboot.spi.cluster.Store;
import io.actorboot.testing.StoreSuite;
import io.etcd.jetcd.Client;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.jdbc.PreferQueryMode;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

@Tag("long")
class PostgresStoreTest extends StoreSuite {

    private final String name = Database.POSTGRESQL.create();
    private final String url = Database.POSTGRESQL.url(name);
    private final JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
    private final AtomicLong clock = new AtomicLong(Long.MAX_VALUE - 5); // it may wrap around
    private TcpProxy proxy;

    @BeforeEach
    void startProxy() throws IOException {
        PostgresCoordinator.at(url, timeToLive());
        proxy = new TcpProxy(Database.POSTGRESQL.port());
    }

    @AfterEach
    void stopProxy() throws IOException {
        proxy.close();
    }

    @Override
    protected Store.Provider provider() {
        return at(url, timeToLive());
    }

    private Store.Provider at(String address, Duration timeToLive) {
        return new PostgresCoordinator(new DriverManagerDataSource(address), null, timeToLive, clock::get);
    }

    private Client behindProxy() {
        return connect(at(Database.POSTGRESQL.url(proxy.port(), name), timeToLive()));
    }

    @Override
    protected void tick() {
        clock.addAndGet(Duration.ofMillis(100).toNanos());
    }

    /** Returns when the client has polled, and has ended the leases that were overdue, at the present time. */
    private void awaitTwoPolls(Client client) {
        for (int i = 0; i < 2; i++) {
            String marker = UUID.randomUUID().toString();
            jdbc.update("insert into actor_cluster_config values (?, 'x')", root + "config/*/" + marker);
            client.await("config/*/" + marker, "x");
        }
    }

    @Test
    void aLeaseEndsOnlyWhenItsOwnTimeHasPassedOnAnObserversClockSinceTheLastRenewal() {
        Client owner = connect(at(url, Duration.ofHours(1)));
        long lease = within(owner.store.grant()).id();
        owner.write("key", 0, "x", lease);
        Client observer = connect();
        clock.addAndGet(Duration.ofMinutes(59).toNanos());
        within(owner.store.renew(lease));
        owner.store.close();
        within(observer.store.catchUp().orElseThrow());

        clock.addAndGet(Duration.ofHours(1).toNanos() - 1);
        awaitTwoPolls(observer);
        assertThat(observer.entry("key")).isNotNull();
        clock.incrementAndGet();

        eventually(() -> assertThat(observer.entry("key")).isNull());
        assertThat(jdbc.queryForList("select 1 from actor_cluster_lease union all select 1 from actor_cluster_key"))
                .isEmpty();
    }

    @Test
    void aLeaseThatWasRenewedAfterItWasReadDoesNotEnd() throws SQLException {
        Client owner = connect();
        long lease = within(owner.store.grant()).id();
        ClusterTables tables = new ClusterTables(root.split("/")[1]);
        try (Connection observer = new ConnectionSource(jdbc.getDataSource(), null).connect()) {
            ClusterTables.LeaseRow seen = tables.poll(observer, true).leases().getFirst();
            within(owner.store.renew(lease));

            assertThat(tables.expire(observer, seen)).isFalse();
            assertThat(tables.expire(
                            observer, tables.poll(observer, true).leases().getFirst()))
                    .isTrue();
        }
    }

    @Test
    void aNodeThatFreezesInTheMiddleOfAWriteHoldsNoLock() {
        Client frozen = behindProxy();
        Client other = connect();
        other.write("first", 0, "x", 0);
        proxy.stallIn("never-ends");

        var unused = frozen.store.commit(List.of(new Store.Write(root + "key", 0, "never-ends", 0)));

        eventually(() -> assertThat(proxy.cuts()).isOne());
        awaitTwoPolls(other);
        assertThat(other.write("key", 0, "y", 0)).isTrue();
    }

    @Test
    void locksOnTheKeysAndOnAnotherLeaseStopNoRenewal() throws SQLException {
        Client client = connect();
        long own = within(client.store.grant()).id();
        long foreign = within(connect().store.grant()).id();
        client.write("key", 0, "x", own);

        try (Connection application = DriverManager.getConnection(url)) {
            application.setAutoCommit(false);
            application
                    .createStatement()
                    .execute("lock table actor_cluster, actor_cluster_key, actor_cluster_config;"
                            + " select from actor_cluster_lease where id = " + foreign + " for update");

            assertThatThrownBy(() -> client.write("other", 0, "y", own)).hasMessageContaining("lock timeout");
            assertThat(within(client.store.renew(own))).isTrue();
        }
        eventually(() -> assertThat(catchThrowable(() -> client.write("other", 0, "y", own)))
                .isNull());
        client.await("other", "y");
    }

    @Test
    void aWriteWaitsOutALockThatIsHeldForAMoment() throws SQLException {
        Client client = connect();
        client.write("first", 0, "x", 0);
        CompletableFuture<Boolean> write;
        try (Connection slow = DriverManager.getConnection(url)) {
            slow.setAutoCommit(false);
            slow.createStatement().execute("select from actor_cluster for update");
            write = client.store.commit(List.of(new Store.Write(root + "second", 0, "y", 0)));
            slow.createStatement().execute("select pg_sleep(0.8)");
        }

        assertThat(within(write)).isTrue();
    }

    @Test
    void aConnectionThatHangsDoesNotHoldUpTheNextAttempt() {
        Client client = behindProxy();
        proxy.stallIn("client_encoding");

        CompletableFuture<Store.Lease> first = client.store.grant();
        CompletableFuture<Store.Lease> second = client.store.grant();

        assertThatThrownBy(first::join).hasMessageContaining("did not answer");
        within(second);
        assertThat(Thread.getAllStackTraces().keySet())
                .map(Thread::getName)
                .as("the first attempt")
                .contains("actor-cluster-connect");
    }

    @Test
    void aNodeThatCanNoLongerReadTheKeysGivesItsLeaseUp() {
        Client client = connect(at(url, Duration.ofSeconds(2)));
        long lease = within(client.store.grant()).id();

        jdbc.execute("alter table actor_cluster_config rename to gone");

        eventually(() -> assertThatThrownBy(() -> within(client.store.renew(lease)))
                .hasMessageContainingAll("cannot read", "actor_cluster_config"));
        jdbc.execute("alter table gone rename to actor_cluster_config");
        eventually(() -> assertThat(within(client.store.renew(lease))).isTrue());
    }

    @Test
    void aPoolOnTheDriversOwnDataSourceAlsoSendsEachTransactionAsOneMessage() throws SQLException {
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setDataSourceClassName(PGSimpleDataSource.class.getName());
            pool.addDataSourceProperty("url", url);

            try (Connection connection = new ConnectionSource(pool, null).connect()) {
                assertThat(connection.unwrap(PGConnection.class).getPreferQueryMode())
                        .isEqualTo(PreferQueryMode.SIMPLE);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "local"})
    void theDefaultsOfTheDatabaseDoNotApply(String synchronousCommit) {
        for (String setting : List.of(
                "default_transaction_isolation = serializable",
                "synchronous_commit = " + synchronousCommit,
                "standard_conforming_strings = off")) {
            jdbc.execute("alter database " + name + " set " + setting);
        }
        jdbc.execute("alter table actor_cluster_key add check (current_setting('synchronous_commit') = 'on'"
                + " and current_setting('transaction_isolation') = 'read committed')");
        Client client = connect();

        assertThat(client.write("key", 0, "\\' \ud800", 0)).isTrue();

        client.await("key", "\\' \ud800");
    }

    @Test
    void failedAttemptsToConnectLeaveNothingOnTheirSharedResult() {
        proxy.setDown(true);
        ConnectionSource source =
                new ConnectionSource(new DriverManagerDataSource(Database.POSTGRESQL.url(proxy.port(), name)), null);
        CompletableFuture<Connection> result = new CompletableFuture<>();

        for (int attempt = 0; attempt < 20; attempt++) {
            assertThatThrownBy(() -> source.connect(result, Duration.ofMinutes(1)))
                    .isInstanceOf(SQLException.class);
        }

        assertThat(result.getNumberOfDependents()).isLessThan(3);
    }

    @Test
    void aConnectionIsGivenUpAfterAnErrorThatMayHaveLeftAnAnswerUnread() throws SQLException {
        ConnectionSource source = new ConnectionSource(new DriverManagerDataSource(url), null);
        ConnectionWorker worker = new ConnectionWorker("worker", source, Duration.ofMinutes(1), Duration.ofMinutes(1));
        try {
            Connection first = within(worker.submit(Duration.ofMinutes(1), connection -> connection));

            CompletableFuture<Object> failed = worker.submit(Duration.ofMinutes(1), connection -> {
                throw new OutOfMemoryError("planned");
            });

            assertThatThrownBy(failed::join).hasRootCauseMessage("planned");
            assertThat(first.isClosed()).isTrue();
        } finally {
            worker.close();
        }
    }

    @Test
    void afterAShortOutageANodeGetsEveryChangeAndAfterALongOneTheDifference() {
        Client away = behindProxy();
        Client writer = connect();
        proxy.setDown(true);
        replace(writer, 3);
        proxy.setDown(false);
        away.await("key", "2");
        assertThat(away.values()).containsExactly("0", "1", "2");

        proxy.setDown(true);
        replace(writer, ClusterTables.KEPT_REVISIONS + 1);
        proxy.setDown(false);

        away.await("key", String.valueOf(ClusterTables.KEPT_REVISIONS));
        assertThat(away.values()).hasSize(4);
        assertThat(jdbc.queryForList("select 1 from actor_cluster_change")).hasSize(ClusterTables.KEPT_REVISIONS);
    }

    private static void replace(Client writer, int times) {
        for (int i = 0; i < times; i++) {
            Store.Entry before = writer.entry("key");
            assertThat(writer.write("key", before == null ? 0 : before.modified(), String.valueOf(i), 0))
                    .isTrue();
        }
    }

    @Test
    void aDatabaseThatHasLostCommitsAndHasReachedTheSameRevisionAgainIsNoticed() {
        Client away = behindProxy();
        away.write("lost", 0, "x", 0);
        proxy.setDown(true);

        jdbc.execute("truncate actor_cluster, actor_cluster_key, actor_cluster_change");
        connect().write("new", 0, "y", 0);
        proxy.setDown(false);

        away.await("new", "y");
        assertThat(away.values()).containsExactly("x", null, "y");
    }

    @Test
    void rowsOfVersionOneAreRead() {
        String cluster = root.split("/")[1];
        jdbc.update("insert into actor_cluster values (?, 7, 99)", cluster);
        jdbc.update("insert into actor_cluster_lease values (5, ?, 'a@localhost', 10000, 3)", cluster);
        jdbc.update("insert into actor_cluster_key values (?, ?, ?, 5, 6, 7)", cluster, root + "a\\0000", "\\005c");
        Client client = connect();

        assertThat(client.entry("a\0")).isEqualTo(new Store.Entry("\\", 5, 6, 7));
        assertThat(within(client.store.renew(5))).isTrue();
        client.write("b", 0, "x", 5);
        assertThat(client.await("b", "x").created()).isEqualTo(8);
    }
}
