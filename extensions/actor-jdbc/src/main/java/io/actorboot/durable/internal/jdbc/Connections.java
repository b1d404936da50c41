package io.actorboot.durable.internal.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;

/** Borrows the module's own connections from the application's pool, and gives them back. Safe on any thread. */
final class Connections {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final boolean HAS_HIKARI =
            ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", Connections.class.getClassLoader());

    /** A database that sends nothing for so long has gone, even if its socket has not been closed. */
    private static final int NETWORK_TIMEOUT_MILLIS = 30_000;

    /** A handler may wait half a minute for its pool before it learns of an outage. */
    private static final long RECENT_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final DataSource dataSource;
    private final Dialect dialect;
    private final String namespace;
    private volatile long failedAt = System.nanoTime() - RECENT_NANOS;

    Connections(DataSource dataSource, Dialect dialect, String namespace) {
        this.dataSource = dataSource;
        this.dialect = dialect;
        this.namespace = namespace;
    }

    /** Returns whether a connection has broken, or could not be borrowed, in the last minute. */
    boolean haveFailedRecently() {
        return System.nanoTime() - failedAt < RECENT_NANOS;
    }

    Sql borrow() {
        Sql sql = null;
        try {
            sql = new Sql(dataSource.getConnection(), dialect, namespace, true);
            Connection connection = sql.connection();
            connection.setAutoCommit(true);
            // At MariaDB's default level, writers would lock the gaps between rows, and so block each other.
            if (dialect != Dialect.POSTGRESQL) {
                connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
            }
            connection.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
            applySettings(sql, true);
            return sql;
        } catch (SQLException e) {
            failedAt = System.nanoTime();
            if (sql != null) {
                giveBack(sql, true);
            }
            throw new DatabaseUnavailableException("The database is not available: " + e.getMessage(), e);
        }
    }

    /** A pool does not know every fatal error, such as that of a server which has become read-only. */
    void giveBack(Sql sql, boolean isBroken) {
        if (isBroken) {
            failedAt = System.nanoTime();
        }
        try (Connection connection = sql.connection()) {
            if (!isBroken) {
                applySettings(sql, false);
            } else if (!connection.isClosed() && !(HAS_HIKARI && Hikari.evict(dataSource, connection))) {
                connection.abort(Runnable::run);
            }
        } catch (SQLException | RuntimeException e) {
            LOG.debug("A connection could not be closed", e);
        }
    }

    private void applySettings(Sql sql, boolean isBorrowed) throws SQLException {
        if (!dialect.sessionSettings(isBorrowed).isEmpty()) {
            sql.executeOnce(dialect.sessionSettings(isBorrowed), row -> {});
        }
    }

    /** A separate class, so that it is loaded only with HikariCP. */
    private static final class Hikari {

        static boolean evict(DataSource dataSource, Connection connection) {
            if (dataSource instanceof HikariDataSource pool) {
                pool.evictConnection(connection);
                return true;
            }
            return false;
        }
    }
}
