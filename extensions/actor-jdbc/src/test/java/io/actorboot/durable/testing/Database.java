package io.actorboot.durable.testing;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.h2.tools.Server;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.function.SingletonSupplier;

/** The databases that the suite runs on. Each server is started once for the JVM. */
public enum Database {
    H2,
    POSTGRESQL,
    MARIADB,
    PGBOUNCER;

    private static final AtomicInteger NAMES = new AtomicInteger();
    private static final Supplier<PostgresServer> POSTGRES = untilExit(PostgresServer::new);
    private static final Supplier<MariaDbServer> MARIA = untilExit(MariaDbServer::new);
    private static final Supplier<Integer> H2_PORT = SingletonSupplier.of(Database::startH2Server);

    private static <S extends AutoCloseable> Supplier<S> untilExit(Supplier<S> start) {
        return SingletonSupplier.of(() -> {
            S server = start.get();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> catchThrowable(server::close)));
            return server;
        });
    }

    private static int startH2Server() {
        try {
            System.setProperty("h2.bindAddress", "127.0.0.1");
            return Server.createTcpServer("-tcpPort", "0", "-tcpDaemon", "-ifNotExists")
                    .start()
                    .getPort();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns all the databases, or only H2 if the build leaves out the tests that start other programs. */
    public static Stream<Database> all() {
        String chosen = System.getProperty("excluded.groups", "").contains("long")
                ? "H2"
                : System.getProperty("databases", ".*");
        return Stream.of(values()).filter(database -> database.name().matches(chosen));
    }

    /** Like {@link #all}, for a test in which a proxy in front of PostgreSQL makes no difference. */
    public static Stream<Database> servers() {
        return all().filter(database -> database != PGBOUNCER);
    }

    /** Makes an empty database, and returns its name. */
    public String create() {
        String name = "test" + NAMES.incrementAndGet();
        if (this != H2) {
            Database server = this == PGBOUNCER ? POSTGRESQL : this;
            new JdbcTemplate(new DriverManagerDataSource(server.url(this == MARIADB ? "" : "postgres")))
                    .execute("create database " + name);
        }
        return name;
    }

    /** Returns a table that has the numbers from one to the last in its column {@code seq}. */
    public String numbersUpTo(int last) {
        return switch (this) {
            case H2 -> "(select x as seq from system_range(1, " + last + "))";
            case MARIADB -> "seq_1_to_" + last;
            case POSTGRESQL, PGBOUNCER -> "generate_series(1, " + last + ") seq";
        };
    }

    public int port() {
        return switch (this) {
            case H2 -> H2_PORT.get();
            case POSTGRESQL -> POSTGRES.get().port;
            case MARIADB -> MARIA.get().port;
            case PGBOUNCER -> POSTGRES.get().bouncerPort();
        };
    }

    public String url(String name) {
        return this == H2 ? "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1;USER=sa" : url(port(), name);
    }

    /** Returns the URL of a database behind another port. */
    public String url(int port, String name) {
        return switch (this) {
            case H2 -> "jdbc:h2:tcp://127.0.0.1:" + port + "/mem:" + name + ";DB_CLOSE_DELAY=-1;USER=sa";
            case POSTGRESQL -> PostgresServer.url(port, name);
            case MARIADB -> MariaDbServer.url(port, name);
            case PGBOUNCER -> PostgresServer.url(port, name) + "&prepareThreshold=0";
        };
    }
}
