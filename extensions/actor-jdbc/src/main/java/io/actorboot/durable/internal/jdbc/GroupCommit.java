package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.Write;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.springframework.dao.DataAccessException;

/**
 * Commits a group of writes in one transaction. If the database refuses the group, each half is tried alone, until the
 * write that is at fault is found. The connection is in auto-commit mode before and after.
 */
final class GroupCommit {

    private final JdbcSession session;
    private final Sql sql;

    GroupCommit(JdbcSession session) {
        this.session = session;
        this.sql = session.sql;
    }

    List<Outcome> commit(List<Write> writes) {
        if (sql.dialect() == Dialect.POSTGRESQL && PostgresUpdate.covers(writes)) {
            try {
                Set<Long> updated = PostgresUpdate.run(
                        sql,
                        writes.stream()
                                .map(write -> requireNonNull(write.state()))
                                .toList());
                return writes.stream()
                        .map(write -> updated.contains(
                                        requireNonNull(write.state()).next().id())
                                ? Outcome.COMMITTED
                                : Outcome.CONFLICT)
                        .toList();
            } catch (SQLException e) {
                DataAccessException failure = session.translate(e);
                if (session.isBroken()) {
                    return Collections.nCopies(writes.size(), new Outcome(Outcome.Kind.UNKNOWN, failure));
                }
            }
        }
        return commitInTransaction(writes);
    }

    private List<Outcome> commitInTransaction(List<Write> writes) {
        Connection connection = sql.connection();
        Outcome.Kind ifConnectionIsLost = Outcome.Kind.UNAVAILABLE;
        SQLException error;
        DataAccessException failure;
        try {
            connection.setAutoCommit(false);
            if (!sql.dialect().transactionSettings().isEmpty()) {
                sql.query("", sql.dialect().transactionSettings(), List.of(), row -> {});
            }
            List<Outcome> outcomes = new RowWriter(sql).apply(writes);
            ifConnectionIsLost = Outcome.Kind.UNKNOWN;
            connection.commit();
            end(false);
            return outcomes;
        } catch (SQLException e) {
            error = e;
            failure = session.translate(e);
        } catch (RuntimeException | Error e) {
            end(true);
            throw e;
        }
        boolean wasLost = session.isBroken();
        end(true);
        if (session.isBroken()) {
            return Collections.nCopies(
                    writes.size(), new Outcome(wasLost ? ifConnectionIsLost : Outcome.Kind.UNAVAILABLE, failure));
        }
        if (writes.size() == 1) {
            return List.of(
                    SqlErrors.isLock(error)
                            ? Outcome.LOCKED
                            : SqlErrors.isDuplicate(error)
                                    ? Outcome.CONFLICT
                                    : new Outcome(Outcome.Kind.REFUSED, failure));
        }
        List<Outcome> outcomes = new ArrayList<>(commitInTransaction(writes.subList(0, writes.size() / 2)));
        outcomes.addAll(commitInTransaction(writes.subList(writes.size() / 2, writes.size())));
        return outcomes;
    }

    private void end(boolean rollBack) {
        try {
            if (rollBack) {
                sql.connection().rollback();
            }
            sql.connection().setAutoCommit(true);
        } catch (SQLException e) {
            session.markBroken();
        }
    }
}
