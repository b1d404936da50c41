package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.UncategorizedSQLException;

/** Classifies the errors of the three databases. */
final class SqlErrors {

    /** The beginnings of the SQL states for a lost connection and for a server that is shutting down. */
    private static final List<String> CONNECTION_STATES = List.of("08", "57P", "90067", "90098", "90121");

    /** The beginnings of the states for exhausted resources, a failed disk and a server that has become read-only. */
    private static final List<String> SERVER_STATES = List.of("53", "58", "25006");

    /** The states for a deadlock, a failure to serialize, and a lock that did not come in time. */
    private static final Set<String> LOCK_STATES = Set.of("40001", "40P01", "55P03", "HYT00");

    private static final int MARIADB_LOCK_WAIT = 1205;
    private static final int MARIADB_DUPLICATE = 1062;
    private static final int MARIADB_READ_ONLY = 1290;
    private static final int MARIADB_CONNECTION_KILLED = 1927;

    private SqlErrors() {}

    /** MariaDB's driver uses the class for connection failures for every state that it does not know. */
    static boolean isLostConnection(Throwable failure) {
        return anyCause(
                failure,
                error -> CONNECTION_STATES.stream().anyMatch(stateOf(error)::startsWith)
                        || error.getErrorCode() == MARIADB_CONNECTION_KILLED
                        || error instanceof SQLRecoverableException
                        || (stateOf(error).isEmpty()
                                && (error instanceof SQLTransientConnectionException
                                        || error instanceof SQLNonTransientConnectionException)));
    }

    /** Returns whether one of the module's own statements has failed through no fault of its values. */
    static boolean isOutage(Throwable failure) {
        return isLostConnection(failure)
                || anyCause(
                        failure,
                        error -> error.getErrorCode() == MARIADB_READ_ONLY
                                || SERVER_STATES.stream().anyMatch(stateOf(error)::startsWith));
    }

    static boolean isLock(Throwable failure) {
        return anyCause(
                failure, error -> LOCK_STATES.contains(stateOf(error)) || error.getErrorCode() == MARIADB_LOCK_WAIT);
    }

    static boolean isDuplicate(Throwable failure) {
        return anyCause(failure, error -> stateOf(error).equals("23505") || error.getErrorCode() == MARIADB_DUPLICATE);
    }

    private static String stateOf(SQLException error) {
        return requireNonNullElse(error.getSQLState(), "");
    }

    private static boolean anyCause(Throwable failure, Predicate<SQLException> test) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .anyMatch(cause -> cause instanceof SQLException error && test.test(error));
    }

    /**
     * The message of a failed batch may quote its statement with the stored values, so the database's own error is
     * used.
     */
    static DataAccessException translate(SQLException error) {
        SQLException own = error instanceof BatchUpdateException && error.getNextException() != null
                ? error.getNextException()
                : error;
        return isOutage(error)
                ? new DatabaseUnavailableException("The database is not available: " + own.getMessage(), own)
                : new UncategorizedSQLException("A statement of durable actors", null, own);
    }
}
