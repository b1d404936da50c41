package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.actorboot.ActorNode;
import io.actorboot.durable.autoconfigure.DurableAutoConfiguration;
import io.actorboot.durable.internal.cluster.PostgresCoordinator;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.PostgresServer;
import io.actorboot.net.testing.Ports;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorNetworkAutoConfiguration;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Spring applications whose cluster needs only PostgreSQL. */
@Tag("long")
class DatabaseClusterTest {

    private final String name = Database.POSTGRESQL.create();
    private final String url = Database.POSTGRESQL.url(name);
    private final JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
    private final List<Application> nodes = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        nodes.forEach(Application::close);
    }

    private static String[] settings(String node, String... more) {
        return Stream.concat(
                        Stream.of(
                                "actor.node.name=" + node,
                                "actor.cluster.jdbc.enabled=true",
                                "actor.network.cookie=a cookie for tests",
                                "actor.network.acceptors[0].port=0",
                                "spring.datasource.hikari.maximum-pool-size=3"),
                        Stream.of(more))
                .toArray(String[]::new);
    }

    private Application join(String node, String... more) {
        Application started = new Application(url, Shop.class, settings(node, more));
        nodes.add(started);
        return started;
    }

    private ApplicationContextRunner runner(String address, String... more) {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        DataSourceAutoConfiguration.class,
                        ActorAutoConfiguration.class,
                        ActorNetworkAutoConfiguration.class,
                        DurableAutoConfiguration.class))
                .withPropertyValues("spring.datasource.url=" + address)
                .withPropertyValues(settings("a", more));
    }

    private static void assertStops(ApplicationContextRunner application, String... words) {
        application.run(context -> assertThat(context).getFailure().hasMessageContainingAll(words));
    }

    private long renewals() {
        return jdbc.queryForObject("select min(renewals) from actor_cluster_lease", Long.class);
    }

    @Test
    void nodesThatStartAtOnceOnAnEmptyDatabaseAllSucceedAndLeaveNoRowBehind() {
        List<String> names = List.of("a@localhost", "b@localhost", "c@localhost", "d@localhost");
        CyclicBarrier together = new CyclicBarrier(names.size());
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            names.stream()
                    .map(node -> CompletableFuture.runAsync(
                            () -> runner(url, "actor.node.name=" + node, "actor.jdbc.initialize-schema=always")
                                    .run(context -> {
                                        eventually(() -> assertThat(context.getBean(ActorNode.class)
                                                        .cluster()
                                                        .nodes())
                                                .isEqualTo(names));
                                        together.await(60, TimeUnit.SECONDS);
                                    }),
                            threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        }

        assertThat(jdbc.queryForList("select 1 from actor_cluster_lease union all select 1 from actor_cluster_key"))
                .isEmpty();
    }

    @Test
    void theRowsOfANodeThatCrashedLongAgoDoNotBlockItsRestart() {
        PostgresCoordinator.at(url, Duration.ofSeconds(2));
        jdbc.execute("""
                insert into actor_cluster values ('default', 1, 1);
                insert into actor_cluster_lease values (5, 'default', 'a@localhost', 2000, 9);
                insert into actor_cluster_key values
                    ('default', 'cluster/default/nodes/a@localhost', 'format=1&ttl=2&leaving=false', 5, 1, 1)
                """);

        assertThat(join("a").node.cluster().nodes()).containsExactly("a@localhost");
        assertThat(jdbc.queryForList("select 1 from actor_cluster_lease where id = 5"))
                .isEmpty();
    }

    @Test
    void aNodeWithoutTheClusterSettingIsWarnedOnlyIfTheClusterHostsItsDurableActors() {
        nodes.add(new Application(url, Cart.class, settings("member", "actor.cluster.name=" + name)));
        eventually(
                () -> assertThat(jdbc.queryForList("select 1 from actor_cluster_key where name like '%/hosts/cart/%'"))
                        .isNotEmpty());
        String warning = "not in the cluster '" + name + "'";

        nodes.add(new Application(url, Shop.class));
        assertThat(Application.logged(warning)).isEmpty();
        nodes.add(new Application(url, Cart.class));

        assertThat(Application.logged(warning))
                .singleElement()
                .asString()
                .contains("member@localhost", "'cart'", "actor.cluster.jdbc.enabled=true");
    }

    @Test
    void anExhaustedPoolWithLongTransactionsCostsNoLease() throws SQLException {
        Application a = join("a", "actor.cluster.jdbc.lease-ttl=3s");
        long lease = jdbc.queryForObject("select id from actor_cluster_lease", Long.class);
        HikariDataSource pool = a.bean(HikariDataSource.class);

        try (Connection first = pool.getConnection();
                Connection second = pool.getConnection()) {
            for (Connection held : List.of(first, second)) {
                held.setAutoCommit(false);
                held.createStatement().execute("select txid_current(), count(*) from actor_cluster_lease");
            }
            assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isEqualTo(3);
            long before = renewals();
            join("b");

            eventually(() -> assertThat(jdbc.queryForObject(
                            "select renewals from actor_cluster_lease where id = ?", Long.class, lease))
                    .isGreaterThan(before + 4));
            eventually(() -> assertThat(a.node.cluster().nodes()).hasSize(2));
        }
    }

    @Test
    void theClusterCanGoPastAPoolerThatTheApplicationUses() {
        Application a = join(
                "a",
                "spring.datasource.url=" + Database.PGBOUNCER.url(name),
                "actor.cluster.jdbc.url=" + url + "&ApplicationName=direct");

        assertThat(a.node.cluster().nodes()).hasSize(1);
        assertThat(jdbc.queryForList("select 1 from pg_stat_activity where application_name = 'direct'"))
                .hasSizeGreaterThanOrEqualTo(2);
    }

    @Test
    void aConfigurationThatTheFirstBeansCouldNotSeeIsReported() {
        PostgresCoordinator.at(url, Duration.ofSeconds(2));
        jdbc.execute("insert into actor_cluster_config values ('config/global/" + name + "', 'x')");

        join("a", "actor.cluster.jdbc.url=" + url, "spring.datasource.url=" + url);
        assertThat(Application.logged("[" + name + "]")).isEmpty();
        runner(url, "actor.node.name=late").run(context -> assertThat(context).hasNotFailed());

        assertThat(Application.logged("[" + name + "]"))
                .singleElement()
                .asString()
                .contains("created before the node");
    }

    @Test
    void theStoresConnectionsHaveThePoolsSchemaPropertiesAndPresentPassword() {
        jdbc.execute("create user guarded password 'first'; create schema own authorization guarded;"
                + " create schema other authorization guarded");
        Application a = join(
                "a",
                "spring.datasource.url=" + url.replace("?user=test", ""),
                "spring.datasource.username=guarded",
                "spring.datasource.password=first",
                "spring.datasource.hikari.schema=own",
                "spring.datasource.hikari.data-source-properties.ApplicationName=the shop");
        String sessions = " from pg_stat_activity where usename = 'guarded'";
        // The pool is still filling, and the driver names a connection only after it has signed in.
        eventually(() -> assertThat(jdbc.queryForList("select distinct application_name" + sessions, String.class))
                .containsExactly("the shop"));

        jdbc.execute("alter user guarded password 'second'");
        a.bean(HikariDataSource.class).getHikariConfigMXBean().setPassword("second");
        jdbc.execute("select pg_terminate_backend(pid, 5000)" + sessions);
        jdbc.execute("insert into own.actor_cluster_config values ('config/global/shop.limit', 'int:7')");

        eventually(() -> assertThat(a.node.cluster().config()).containsEntry("shop.limit", 7L));
    }

    @Test
    void theConfigurationIsReadBeforeAnyBeanAndFollowedAfterwards() {
        PostgresCoordinator.at(url, Duration.ofSeconds(2));
        jdbc.execute("insert into actor_cluster_config values ('config/global/shop.open', 'bool:true')");

        Application a = join("a");

        assertThat(a.context.containsBean("till")).isTrue();
        jdbc.execute("update actor_cluster_config set value = 'bool:false'");
        eventually(() ->
                assertThat(a.context.getEnvironment().getProperty("shop.open")).isEqualTo("false"));
        jdbc.execute("delete from actor_cluster_config");
        eventually(() ->
                assertThat(a.context.getEnvironment().getProperty("shop.open")).isNull());
        assertThatThrownBy(() -> jdbc.execute("insert into actor_cluster_config values ('shop.open', 'x')"))
                .hasMessageContaining("actor_cluster_config_name");
    }

    @Test
    void aWrongUrlAMissingTableOrAMissingRightStopsTheStart() {
        int port = Ports.free();
        assertStops(runner(PostgresServer.url(port, name)), "cannot use its database", "127.0.0.1:" + port, "refused");
        assertStops(runner(Database.POSTGRESQL.url("missing")), "database \"missing\" does not exist");
        assertStops(runner(url), "the table actor_cluster is missing", "initialize-schema=always");

        PostgresCoordinator.at(url, Duration.ofSeconds(2));
        jdbc.execute("create user " + name);
        String limited = url.replace("user=test", "user=" + name);
        assertStops(runner(limited), "permission denied for table actor_cluster", "Grant");
        jdbc.execute("grant select, insert, update, delete on all tables in schema public to " + name
                + "; revoke delete on actor_cluster_lease from " + name);
        assertStops(runner(limited), "grant delete on actor_cluster_lease to " + name + ";");
        jdbc.execute("grant delete on actor_cluster_lease to " + name);
        runner(limited)
                .run(context -> assertThat(
                                context.getBean(ActorNode.class).cluster().nodes())
                        .hasSize(1));
    }

    @Test
    void settingsThatCannotWorkStopTheStart() {
        assertStops(runner(Database.H2.url(name)), "needs PostgreSQL", "is H2");
        assertStops(
                runner(url, "actor.cluster.jdbc.lease-ttl=1500ms"), "actor.cluster.jdbc.lease-ttl", "whole seconds");
        assertStops(runner(url, "actor.cluster.etcd.endpoints=http://127.0.0.1:1"), "are both set");
        runner(Database.H2.url(name), "actor.cluster.enabled=false")
                .run(context -> assertThat(context).hasNotFailed());
    }

    @ActorComponent(name = "cart", instances = Instances.PER_KEY)
    static class Cart {
        @Durable
        private int items;

        @OnCall
        int add(Integer more) {
            items += more;
            return items;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Shop {
        @Bean
        @ConditionalOnBooleanProperty("shop.open")
        String till() {
            return "open";
        }
    }
}
