package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Props;
import org.apache.pekko.pattern.Patterns;
import org.apache.pekko.persistence.AbstractPersistentActor;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

/** Accounts as persistent actors of Pekko Persistence JDBC. The callers have their refs, so no sharding is paid for. */
final class PekkoBank implements Bank {

    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private final JdbcTemplate jdbc;
    private final List<ActorRef> accounts;

    PekkoBank(String url, boolean isAsync) {
        jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        new ResourceDatabasePopulator(new ClassPathResource("schema/postgres/postgres-create-schema.sql"))
                .execute(requireNonNull(jdbc.getDataSource()));
        String settings = """
        pekko.loglevel = WARNING
        pekko.persistence.journal.plugin = jdbc-journal
        pekko.persistence.snapshot-store.plugin = pekko.persistence.no-snapshot-store
        pekko-persistence-jdbc.shared-databases.slick {
          profile = "slick.jdbc.PostgresProfile$"
          db { url = "%s", driver = org.postgresql.Driver, numThreads = 10, maxConnections = 10 }
        }
        jdbc-journal.use-shared-db = slick
        """.formatted(url);
        ActorSystem system =
                ActorSystem.create("bank", ConfigFactory.parseString(settings).withFallback(ConfigFactory.load()));
        accounts = IntStream.range(0, ACCOUNTS)
                .mapToObj(n -> system.actorOf(Props.create(Account.class, () -> new Account("a" + n, isAsync))))
                .toList();
    }

    @Override
    public void deposit(int account) {
        Patterns.ask(accounts.get(account), 1L, TIMEOUT).toCompletableFuture().join();
    }

    @Override
    public long storedDeposits() {
        return Bank.number(jdbc, "select count(*) from event_journal");
    }

    static final class Account extends AbstractPersistentActor {

        private final String id;
        private final boolean isAsync;
        private long cents;

        Account(String id, boolean isAsync) {
            this.id = id;
            this.isAsync = isAsync;
        }

        @Override
        public String persistenceId() {
            return id;
        }

        @Override
        public Receive createReceiveRecover() {
            return receiveBuilder().match(Long.class, amount -> cents += amount).build();
        }

        @Override
        public Receive createReceive() {

            return receiveBuilder()
                    .match(Long.class, amount -> {
                        if (isAsync) {
                            persistAsync(amount, this::stored);
                        } else {
                            persist(amount, this::stored);
                        }
                    })
                    .build();
        }

        private void stored(Long amount) {
            cents += amount;
            getSender().tell(cents, getSelf());
        }
    }
}
