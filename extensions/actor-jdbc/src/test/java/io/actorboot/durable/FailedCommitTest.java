package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContract;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.TcpProxy;
import io.actorboot.spring.ActorComponent;
import io.actorboot.test.TestProbe;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;

/** PostgreSQL commits the transaction of a handler that is not durable, and its answer is lost. */
@Tag("long")
class FailedCommitTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHeldSendsAreDeadLettersAndTheLogSaysThatTheOutcomeIsUnknown(boolean hasJpa) throws IOException {
        Database database = Database.POSTGRESQL;
        String excluded = String.join(
                        ",",
                        FlywayAutoConfiguration.class.getName(),
                        LiquibaseAutoConfiguration.class.getName(),
                        DataJpaRepositoriesAutoConfiguration.class.getName())
                + (hasJpa ? "" : "," + HibernateJpaAutoConfiguration.class.getName());
        int loggedBefore = Application.logged("The outcome of a transaction of 'diary' is unknown")
                .size();
        try (TcpProxy proxy = new TcpProxy(database.port());
                Application app = new Application(
                        database.url(proxy.port(), database.create()),
                        App.class,
                        "spring.autoconfigure.exclude=" + excluded)) {
            assertThat(app.bean(PlatformTransactionManager.class) instanceof JpaTransactionManager)
                    .isEqualTo(hasJpa);
            app.jdbc.execute("create table entry (text varchar(20))");
            TestProbe reader = TestProbe.on(app.node);

            assertThatThrownBy(() ->
                            app.bean(Diary.class).write("lost", reader.ref(), () -> proxy.cutAfter("\\bCOMMIT\\b")))
                    .isInstanceOf(ActorCrashedException.class);
            app.bean(Diary.class).write("kept", reader.ref(), () -> {});

            reader.expect("kept");
            assertThat(app.jdbc.queryForList("select text from entry", String.class))
                    .containsExactly("lost", "kept");
            eventually(() -> assertThat(app.deadLetters)
                    .filteredOn(letter -> letter.reason() == DeadLetter.Reason.COMMIT_UNKNOWN)
                    .extracting(DeadLetter::message)
                    .containsExactly("lost"));
            assertThat(Application.logged("The outcome of a transaction of 'diary' is unknown"))
                    .hasSize(loggedBefore + 1);
        }
    }

    @ActorContract
    interface Diary {
        void write(String text, ActorRef reader, Runnable beforeCommit);
    }

    @ActorComponent("diary")
    static class DiaryActor implements Diary {
        @Autowired
        JdbcTemplate jdbc;

        @Override
        @Transactional
        public void write(String text, ActorRef reader, Runnable beforeCommit) {
            jdbc.update("insert into entry values (?)", text);
            reader.send(text);
            beforeCommit.run();
        }
    }

    @Import(DiaryActor.class)
    static class App {
        @Bean
        static PersistenceManagedTypes entities() {
            return PersistenceManagedTypes.of();
        }
    }
}
