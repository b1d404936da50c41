package io.actorboot.durable;

import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.durable.testing.Database;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A running Spring application with actor-jdbc, and a way to its database that does not use its pool. */
final class Application implements AutoCloseable {

    private static final Map<Database, Application> SHARED = new EnumMap<>(Database.class);
    private static final List<String> LOG = new CopyOnWriteArrayList<>();
    private static final String EXCLUDED = Stream.of(
                    HibernateJpaAutoConfiguration.class,
                    DataJpaRepositoriesAutoConfiguration.class,
                    FlywayAutoConfiguration.class,
                    LiquibaseAutoConfiguration.class)
            .map(Class::getName)
            .collect(Collectors.joining(","));

    final ConfigurableApplicationContext context;
    final ActorNode node;
    final String url;
    final JdbcTemplate jdbc;
    final List<DeadLetter> deadLetters = new CopyOnWriteArrayList<>();

    /** Later properties override earlier ones and the defaults. */
    Application(String url, Class<?> source, String... properties) {
        this.url = url;
        this.context = builder(
                        source,
                        Stream.concat(
                                        Stream.of(
                                                "spring.datasource.url=" + url, "actor.jdbc.initialize-schema=always"),
                                        Stream.of(properties))
                                .toArray(String[]::new))
                .run();
        this.node = context.getBean(ActorNode.class);
        this.jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        node.onDeadLetter(deadLetters::add);
    }

    static SpringApplicationBuilder builder(Class<?> source, String... properties) {
        return new SpringApplicationBuilder(AutoConfigured.class, source)
                .initializers(context -> captureLog())
                .registerShutdownHook(false)
                .properties(
                        "spring.main.web-application-type=none",
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn",
                        "spring.autoconfigure.exclude=" + EXCLUDED,
                        "actor.node.call-timeout=30s")
                .properties(properties);
    }

    /** Starts the {@link Bank} on a database that may be new or used. */
    static Application bank(String url, String... properties) {
        new JdbcTemplate(new DriverManagerDataSource(url))
                .execute("create table if not exists booking (owner varchar(200), entry varchar(200))");
        return new Application(url, Bank.class, properties);
    }

    /**
     * Returns the one {@link Bank} that the tests on this database share. It refuses any state with the word "refused".
     */
    static synchronized Application shared(Database database) {
        return SHARED.computeIfAbsent(database, any -> {
            Application bank = bank(
                    database.url(database.create()),
                    "actor.jdbc.max-attempts=3",
                    "spring.datasource.hikari.maximum-pool-size=4",
                    "management.endpoint.actors.show-values=always");
            bank.jdbc.execute("alter table actor_state add constraint unwanted check (state not like '%refused%')");
            return bank;
        });
    }

    private static void captureLog() {
        var root = ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger("ROOT");
        if (root.getAppender("captured") == null) {
            AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
                @Override
                protected void append(ILoggingEvent event) {
                    LOG.add(event.getFormattedMessage());
                }
            };
            appender.setName("captured");
            appender.start();
            root.addAppender(appender);
        }
    }

    /** Returns the lines of all applications of this JVM that contain the text. */
    static List<String> logged(String text) {
        return LOG.stream().filter(line -> line.contains(text)).toList();
    }

    static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .pollInSameThread()
                .atMost(Duration.ofSeconds(60))
                .untilAsserted(assertion);
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    ActorRef ref(String key) {
        return node.ref("account").forKey(key);
    }

    Bank.Account account(String key) {
        return ref(key).as(Bank.Account.class);
    }

    Bank.Clerk clerk(String key) {
        return node.ref("clerk").forKey(key).as(Bank.Clerk.class);
    }

    /** Stops the key's process, so that the next message loads what is stored. */
    void stop(ActorRef key) {
        CompletableFuture<?> ended = node.whenExited(key);
        node.exit(key, ExitStatus.SHUTDOWN);
        ended.join();
    }

    /** Returns the JSON in the key's row, or null if there is no row. */
    String stored(String key) {
        return DataAccessUtils.singleResult(
                jdbc.queryForList("select state from actor_state where actor_key = ?", String.class, key));
    }

    long rows(String table, String key) {
        return jdbc.queryForObject("select count(*) from " + table + " where actor_key = ?", Long.class, key);
    }

    List<String> bookings(String key) {
        return jdbc.queryForList("select entry from booking where owner = ?", String.class, key);
    }

    /** Locks the key's row from another connection, so that its commits wait until the result is closed. */
    Connection lock(String key) throws SQLException {
        long id = jdbc.queryForObject("select id from actor_state where actor_key = ?", Long.class, key);
        Connection other = DriverManager.getConnection(url);
        other.setAutoCommit(false);
        other.createStatement()
                .executeQuery("select id from actor_state where id = " + id + " for update")
                .next();
        return other;
    }

    @Override
    public void close() {
        context.close();
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static final class AutoConfigured {}
}
