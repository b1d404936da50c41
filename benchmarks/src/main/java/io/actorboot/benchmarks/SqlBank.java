package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Accounts as rows, changed by one {@code update} or by a Spring transaction. */
final class SqlBank implements Bank {

    private static final String ADD = "update account set cents = cents + ? where id = ?";

    private final JdbcTemplate jdbc;
    private final TransactionTemplate transaction;
    private final boolean readsFirst;

    SqlBank(String url, boolean readsFirst) {
        DataSource pool = Bank.pool(url);
        this.jdbc = new JdbcTemplate(pool);
        this.transaction = new TransactionTemplate(new JdbcTransactionManager(pool));
        this.readsFirst = readsFirst;
        jdbc.execute("create table account (id int primary key, cents bigint not null) with (fillfactor = 70)");
        jdbc.execute("insert into account select n, 0 from generate_series(0, " + ACCOUNTS + ") n; analyze account");
    }

    @Override
    public void deposit(int account) {
        if (!readsFirst) {
            jdbc.update(ADD, 1, account);
            return;
        }
        transaction.executeWithoutResult(any -> {
            Long cents = jdbc.queryForObject("select cents from account where id = ? for update", Long.class, account);
            jdbc.update("update account set cents = ? where id = ?", requireNonNull(cents) + 1, account);
        });
    }

    /** The rows are locked in the order of their ids, so that transfers cannot deadlock. */
    @Override
    public void transfer(int from, int to) {
        transaction.executeWithoutResult(any -> {
            jdbc.update(ADD, from < to ? -1 : 1, Math.min(from, to));
            jdbc.update(ADD, from < to ? 1 : -1, Math.max(from, to));
        });
    }

    @Override
    public long storedDeposits() {
        return Bank.number(jdbc, "select sum(cents) from account");
    }
}
