package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.StoreSession;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spring.internal.config.JdbcSettings;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.SimpleConnectionHandle;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;
import org.springframework.util.ReflectionUtils;

/** The store on the application's {@link DataSource}. */
public final class JdbcDurableStore implements DurableStore {

    /** Spring says in no public way whether a connection that is bound to the thread has a transaction. */
    private static final Method HAS_TRANSACTION =
            requireNonNull(ReflectionUtils.findMethod(ConnectionHolder.class, "isTransactionActive"));

    private final DataSource dataSource;
    private final String namespace;
    private final Dialect dialect;
    private final Connections connections;
    private final ReservedSession reserved;

    /** Checks the database and its tables. Throws {@link ActorSetupException} if they cannot be used. */
    public JdbcDurableStore(DataSource given, JdbcSettings settings) {
        this.dataSource = withoutTransactionProxy(given);
        this.namespace = settings.namespace();
        ReflectionUtils.makeAccessible(HAS_TRANSACTION);
        try (Connection connection = dataSource.getConnection()) {
            this.dialect = Dialect.of(connection.getMetaData().getDatabaseProductName());
            connection.setAutoCommit(true);
            new Schema(new Sql(connection, dialect, namespace, false)).prepare(settings.initializeSchema());
        } catch (SQLException e) {
            throw new ActorSetupException(
                    "Durable actors cannot use their database: " + e.getMessage(),
                    "Check spring.datasource.url, the user and the password, and that the database runs.",
                    e);
        }
        this.connections = new Connections(dataSource, dialect, namespace);
        this.reserved = new ReservedSession(connections);
    }

    private static DataSource withoutTransactionProxy(DataSource given) {
        return given instanceof TransactionAwareDataSourceProxy proxy
                ? requireNonNull(proxy.getTargetDataSource())
                : given;
    }

    @Override
    public StoreSession reservedSession() {
        return reserved.get();
    }

    @Override
    public StoreSession openSession() {
        return new JdbcSession(connections.borrow(), session -> connections.giveBack(session.sql, session.isBroken()));
    }

    @Override
    public @Nullable Transaction currentTransaction() {
        // In an afterCompletion callback, only the second of these is false.
        if (!TransactionSynchronizationManager.isActualTransactionActive()
                || !TransactionSynchronizationManager.isSynchronizationActive()) {
            return null;
        }
        // JPA binds a handle of its own, and only in a transaction.
        if (!(TransactionSynchronizationManager.getResource(dataSource) instanceof ConnectionHolder holder)
                || (holder.getConnectionHandle() instanceof SimpleConnectionHandle
                        && !Boolean.TRUE.equals(ReflectionUtils.invokeMethod(HAS_TRANSACTION, holder)))) {
            throw DurableStore.inAnotherTransaction();
        }
        JdbcSession session = new JdbcSession(new Sql(holder.getConnection(), dialect, namespace, false), kept -> {});
        return new Transaction() {
            @Override
            public boolean write(Write write) {
                try {
                    return new RowWriter(session.sql).apply(List.of(write)).getFirst() == Outcome.COMMITTED;
                } catch (SQLException e) {
                    if (write.state() != null && SqlErrors.isDuplicate(e)) {
                        return false;
                    }
                    throw session.translate(e);
                }
            }

            @Override
            public StoreSession session() {
                return session;
            }

            @Override
            public void committed(List<Write> writes, boolean hasLateWrites) {
                if (hasLateWrites) {
                    session.run(() -> {
                        session.sql.connection().commit();
                        return true;
                    });
                }
            }
        };
    }

    /** The managers for JDBC, JPA and Hibernate have the same method, but no common interface for it. */
    @Override
    public boolean isManagedBy(TransactionManager manager) {
        Method getter = ReflectionUtils.findMethod(manager.getClass(), "getDataSource");
        return getter != null
                && ReflectionUtils.invokeMethod(getter, manager) instanceof DataSource managed
                && TransactionSynchronizationUtils.unwrapResourceIfNecessary(withoutTransactionProxy(managed))
                        .equals(TransactionSynchronizationUtils.unwrapResourceIfNecessary(dataSource));
    }

    @Override
    public boolean isConnectionFailure(Throwable failure) {
        return SqlErrors.isLostConnection(failure)
                || isCausedBy(failure, DatabaseUnavailableException.class)
                || isCausedBy(failure, CannotCreateTransactionException.class);
    }

    /** An exception does not say which database it is from, so this store's own connections must have failed too. */
    @Override
    public boolean isOutage(Throwable failure) {
        return isCausedBy(failure, DatabaseUnavailableException.class)
                || (connections.haveFailedRecently() && isConnectionFailure(failure));
    }

    private static boolean isCausedBy(Throwable failure, Class<?> type) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .anyMatch(type::isInstance);
    }

    @Override
    public boolean isPrivate() {
        return false;
    }

    @Override
    public OptionalLong nextDue(long now) {
        return OptionalLong.empty();
    }

    @Override
    public void close() {
        reserved.close();
    }
}
