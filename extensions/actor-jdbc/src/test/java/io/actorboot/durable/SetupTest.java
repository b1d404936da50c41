package io.actorboot.durable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.durable.autoconfigure.DurableAutoConfiguration;
import io.actorboot.durable.internal.jdbc.JdbcDurableStore;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.PostgresServer;
import io.actorboot.net.testing.Ports;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.internal.config.JdbcSettings;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.util.unit.DataSize;

/** Mistakes that stop the start, and the ways to make the tables. */
class SetupTest {

    private final ApplicationContextRunner bare = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(ActorAutoConfiguration.class, DurableAutoConfiguration.class));
    private final ApplicationContextRunner embedded = bare.withConfiguration(AutoConfigurations.of(
            DataSourceAutoConfiguration.class,
            DataSourceTransactionManagerAutoConfiguration.class,
            TransactionAutoConfiguration.class));

    private static void assertStops(ApplicationContextRunner application, String... words) {
        application.run(context -> assertThat(context)
                .getFailure()
                .hasStackTraceContaining(ActorSetupException.class.getName())
                .hasMessageContainingAll(words));
    }

    private static void assertCounts(ApplicationContextRunner application) {
        application
                .withUserConfiguration(Tally.class)
                .run(context -> assertThat(
                                context.getBean(ActorNode.class).ref("tally").call(2L, Long.class))
                        .isEqualTo(2));
    }

    private static DataSource dataSource(String url) {
        return new DriverManagerDataSource(url);
    }

    @Test
    void itRunsOnAnEmbeddedDatabaseWithNoSettings() {
        assertCounts(embedded);
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(InAPool.class, "it is a pool"),
                Arguments.of(OnDemand.class, "ON_DEMAND"),
                Arguments.of(Unnamed.class, "has no explicit name"),
                Arguments.of(StaticField.class, "is static"),
                Arguments.of(NewTransaction.class, "REQUIRES_NEW"),
                Arguments.of(LateReply.class, "does not exist at the commit"),
                Arguments.of(StreamedReply.class, "does not exist at the commit"),
                Arguments.of(NotDurable.class, "is not durable"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeInAComponentStopsTheStart(Class<?> component, String problem) {
        assertStops(embedded.withUserConfiguration(component), problem);
    }

    @Test
    void aRequestWithAnIdempotencyKeyForAComponentThatIsNotDurableIsReported() {
        new Application(Database.H2.url(Database.H2.create()), Forgetful.class).close();

        assertThat(Application.logged("Deposit has an @IdempotencyKey"))
                .singleElement()
                .asString()
                .contains("forgetful");
    }

    @Test
    void aMissingDataSourceStopsTheStartAndAQualifierChoosesAmongSeveral() {
        String url = Database.H2.url(Database.H2.create());
        ApplicationContextRunner one = bare.withBean("one", DataSource.class, () -> dataSource("jdbc:h2:mem:"));

        assertStops(bare, "needs a DataSource", "spring.datasource.url");
        assertStops(one.withBean("two", DataSource.class, () -> dataSource(url)), "several", "@ActorDataSource");
        assertCounts(one.withPropertyValues("marked.url=" + url).withUserConfiguration(Marked.class));
        assertThat(new JdbcTemplate(dataSource(url)).queryForList("select state from actor_state", String.class))
                .containsExactly("{\"total\":2}");
    }

    @Test
    void anUnknownOrUnreachableDatabaseStopsTheStart() throws SQLException {
        DataSource other = Mockito.mock(DataSource.class, Mockito.RETURNS_DEEP_STUBS);
        Mockito.when(other.getConnection().getMetaData().getDatabaseProductName())
                .thenReturn("Oracle");

        assertStops(bare.withBean(DataSource.class, () -> other), "cannot run on Oracle", "PostgreSQL, MariaDB or H2");
        assertStops(
                bare.withBean(DataSource.class, () -> dataSource(PostgresServer.url(Ports.free(), "none"))),
                "refused",
                "spring.datasource.url");
    }

    @ParameterizedTest
    @ValueSource(strings = {"namespace=a b", "max-size=1B", "max-attempts=0", "idempotency-retention=0s"})
    void aWrongPropertyStopsTheStart(String setting) {
        embedded.withPropertyValues("actor.jdbc." + setting)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("actor.jdbc." + setting.split("=")[0] + " must"));
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void aMissingTableOrALaterSchemaStopsTheStart(Database database) {
        DataSource dataSource = dataSource(database.url(database.create()));
        ApplicationContextRunner application = bare.withBean(DataSource.class, () -> dataSource);
        ApplicationContextRunner leftAlone = database == Database.H2
                ? application.withPropertyValues("actor.jdbc.initialize-schema=never")
                : application;

        assertStops(leftAlone, "actor_schema is missing", "initialize-schema=always", "R__actor_boot_1.sql");
        assertCounts(application.withPropertyValues("actor.jdbc.initialize-schema=always"));
        new JdbcTemplate(dataSource).execute("drop table actor_reply");
        assertStops(leftAlone, "actor_reply is missing");
        new JdbcTemplate(dataSource).execute("insert into actor_schema values (2, 2)");
        assertStops(application.withPropertyValues("actor.jdbc.initialize-schema=always"), "have version 2");
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#all")
    void severalNodesInitializeAtOnce(Database database) {
        DataSource dataSource = dataSource(database.url(database.create()));
        JdbcSettings settings = new JdbcSettings(
                "default", JdbcSettings.SchemaInitialization.ALWAYS, DataSize.ofMegabytes(1), 1, Duration.ofDays(1));

        List<CompletableFuture<Void>> nodes = Stream.generate(() -> CompletableFuture.runAsync(
                        () -> new JdbcDurableStore(dataSource, settings).close(), task -> new Thread(task).start()))
                .limit(6)
                .toList();

        nodes.forEach(CompletableFuture::join);
        assertThat(new JdbcTemplate(dataSource).queryForList("select version from actor_schema", Integer.class))
                .containsExactly(1);
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void flywayMakesTheTablesBeforeTheyAreChecked(Database database) {
        assertCounts(bare.withBean(DataSource.class, () -> dataSource(database.url(database.create())))
                .withConfiguration(AutoConfigurations.of(FlywayAutoConfiguration.class))
                .withPropertyValues(
                        "actor.jdbc.initialize-schema=never",
                        "spring.flyway.locations=classpath:io/actorboot/durable/schema/{vendor}"));
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void liquibaseMakesTheTablesBeforeTheyAreChecked(Database database) {
        assertCounts(bare.withBean(DataSource.class, () -> dataSource(database.url(database.create())))
                .withConfiguration(AutoConfigurations.of(LiquibaseAutoConfiguration.class))
                .withPropertyValues(
                        "actor.jdbc.initialize-schema=never",
                        "spring.liquibase.analytics-enabled=false",
                        "spring.liquibase.change-log=classpath:io/actorboot/durable/schema/changelog.yaml"));
    }

    @Test
    void aDurableComponentCannotBeSpawnedASecondTime() {
        embedded.withUserConfiguration(Tally.class)
                .run(context -> assertThatThrownBy(
                                () -> context.getBean(ActorNode.class).spawn("tally", SpawnOptions.named("copy")))
                        .hasMessageContaining("does not run under the component's name"));
    }

    @Test
    void aProcessThatIsSpawnedOnDemandHasNoReminders() {
        embedded.withUserConfiguration(Reminding.class)
                .run(context -> assertThat(context.getBean(ActorNode.class)
                                .spawn("reminding", SpawnOptions.defaults())
                                .call("set", Throwable.class))
                        .hasMessageContainingAll("cannot have reminders", "ON_DEMAND"));
    }

    @ActorComponent(name = "reminding", instances = Instances.ON_DEMAND)
    static class Reminding {
        @Autowired
        Reminders reminders;

        @OnCall
        Throwable set(String name) {
            return catchThrowable(() -> reminders.set(name, Duration.ZERO, name));
        }
    }

    static class Marked {

        @Bean
        @ActorDataSource
        DataSource marked(@org.springframework.beans.factory.annotation.Value("${marked.url}") String url) {
            return dataSource(url);
        }
    }

    @ActorComponent("tally")
    static class Tally {

        @Durable
        long total;

        @OnCall
        long add(Long amount) {
            total += amount;
            return total;
        }
    }

    @ActorComponent(name = "pool", poolSize = 2)
    static class InAPool extends Tally {}

    @ActorComponent(name = "onDemand", instances = Instances.ON_DEMAND)
    static class OnDemand extends Tally {}

    @ActorComponent
    static class Unnamed extends Tally {}

    @ActorComponent("static")
    static class StaticField extends Tally {

        @Durable
        static long shared;
    }

    @ActorComponent("new")
    static class NewTransaction extends Tally {

        @OnMessage
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        void clear(String any) {}
    }

    @ActorComponent("late")
    static class LateReply extends Tally {

        @OnCall
        CompletableFuture<Bank.Receipt> deposit(Bank.Deposit deposit) {
            return new CompletableFuture<>();
        }
    }

    record Listing(@IdempotencyKey String id) {}

    @ActorComponent("streamed")
    static class StreamedReply extends Tally {

        @OnCall
        Stream<String> list(Listing listing) {
            return Stream.empty();
        }
    }

    @ActorComponent("forgetful")
    static class Forgetful {

        @OnCall
        Bank.Receipt deposit(Bank.Deposit deposit) {
            return new Bank.Receipt(0, List.of());
        }
    }

    @ActorContract
    interface Payments {
        void pay(@IdempotencyKey String id);
    }

    @ActorComponent("plain")
    static class NotDurable implements Payments {

        @Override
        public void pay(String id) {}
    }
}
