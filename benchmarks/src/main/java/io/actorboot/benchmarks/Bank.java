package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** Accounts on PostgreSQL, as one contender keeps them. Each method returns when its change is durable. */
interface Bank {

    int ACCOUNTS = 10_000;

    void deposit(int account);

    /** Returns the deposits that the database holds. */
    long storedDeposits();

    default void transfer(int from, int to) {
        throw new UnsupportedOperationException();
    }

    /** Returns when both halves of all transfers are stored. */
    default void awaitTransfers() throws InterruptedException {}

    /** Runs an order that only this contender knows. */
    default double run(List<String> order) throws Exception {
        throw new IllegalArgumentException("unknown order " + order);
    }

    static HikariDataSource pool(String url) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMaximumPoolSize(10);
        return pool;
    }

    static long number(JdbcTemplate jdbc, String query) {
        return requireNonNull(jdbc.queryForObject(query, Long.class));
    }
}
