package io.actorboot.durable.internal.cluster;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariConfigMXBean;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.util.Credentials;
import com.zaxxer.hikari.util.PropertyElf;
import com.zaxxer.hikari.util.UtilityElf;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.DataSourceUnwrapper;
import org.springframework.jdbc.datasource.AbstractDriverBasedDataSource;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.util.ClassUtils;

/**
 * Opens connections to the database of a {@link DataSource} without borrowing from its pool. It reads the pool's
 * settings for each connection, so it follows a password that is rotated. Safe on any thread.
 */
final class ConnectionSource {

    static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Cluster");

    /**
     * They go last in the URL, where they overrule all others. In the simple mode, the driver sends several statements
     * as one message and prepares none of them. Of several hosts in one URL, one that is down must leave time for the
     * next.
     */
    private static final String SETTINGS = "preferQueryMode=simple&connectTimeout=2&socketTimeout=5";

    private static final boolean HAS_HIKARI =
            ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", ConnectionSource.class.getClassLoader());

    private final AtomicBoolean hasWarned = new AtomicBoolean();
    private final DataSource application;
    private final @Nullable String url;

    /** If a URL is given, it replaces that of the data source. */
    ConnectionSource(DataSource application, @Nullable String url) {
        this.application = application;
        this.url = url;
    }

    Connection connect() throws SQLException {
        CompletableFuture<Connection> result = new CompletableFuture<>();
        try {
            return connect(result, CONNECT_TIMEOUT);
        } finally {
            result.cancel(false);
        }
    }

    /**
     * Connects on another thread, because neither a name's look-up nor every driver has a time-out. Several attempts
     * may share one result. The first connection completes it, even after its time-out, and the others are closed.
     */
    Connection connect(CompletableFuture<Connection> result, Duration timeout) throws SQLException {
        CompletableFuture<Connection> attempt = new CompletableFuture<>();
        Thread.ofPlatform().name("actor-cluster-connect").daemon().start(() -> {
            try {
                Connection opened = open();
                if (!result.complete(opened)) {
                    closeQuietly(opened);
                }
            } catch (SQLException | RuntimeException e) {
                attempt.completeExceptionally(e);
            }
        });
        try {
            // Unlike a copy of the result, this stage is unlinked from the result when the attempt fails.
            return (Connection)
                    CompletableFuture.anyOf(result, attempt.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS))
                            .join();
        } catch (CompletionException e) {
            Throwable cause = requireNonNull(e.getCause());
            throw cause instanceof SQLException refusal
                    ? refusal
                    : new SQLException(ConnectionWorker.describe(cause), cause);
        } finally {
            attempt.cancel(false); // ends its timer
        }
    }

    private Connection open() throws SQLException {
        Connection fromHikari = HAS_HIKARI ? new Hikari().open() : null;
        if (fromHikari != null) {
            return fromHikari;
        }
        if (url == null && !(application instanceof AbstractDriverBasedDataSource) && !hasWarned.getAndSet(true)) {
            LOG.warn(
                    "The cluster's connections take only the URL, the user and the password from {}. If it has other"
                            + " settings of the driver, such as sslmode or currentSchema, set actor.cluster.jdbc.url"
                            + " to a URL that has them too.",
                    application.getClass().getName());
        }
        return openLike(application, null, null, new Properties());
    }

    /** Returns the property that gives the address of the database. */
    String urlProperty() {
        return url == null ? "spring.datasource.url" : "actor.cluster.jdbc.url";
    }

    /** If a user is given, it replaces that of the model. */
    private Connection openLike(DataSource model, @Nullable String user, @Nullable String password, Properties given)
            throws SQLException {
        SimpleDriverDataSource direct;
        try {
            direct = DataSourceBuilder.derivedFrom(model)
                    .type(SimpleDriverDataSource.class)
                    .build();
        } catch (RuntimeException e) {
            throw new SQLException("the URL and the user cannot be read from "
                    + model.getClass().getName()
                    + ". Mark a plain connection pool on the same database with @ActorDataSource");
        }
        Properties properties = new Properties();
        properties.setProperty("ApplicationName", "actor-cluster");
        properties.putAll(given);
        if (model instanceof AbstractDriverBasedDataSource plain) {
            Optional.ofNullable(plain.getConnectionProperties()).ifPresent(properties::putAll);
            direct.setSchema(plain.getSchema());
        }

        direct.setConnectionProperties(properties);
        String chosen = url != null ? url : String.valueOf(direct.getUrl());
        direct.setUrl(
                chosen.contains(":postgresql:") ? chosen + (chosen.contains("?") ? "&" : "?") + SETTINGS : chosen);
        if (user != null) {
            direct.setUsername(user);
            direct.setPassword(password);
        }
        return direct.getConnection();
    }

    static void closeQuietly(@Nullable Connection connection) {
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException e) {
            LOG.debug("A connection could not be closed", e);
        }
    }

    /** Knows the settings of Spring Boot's default pool. It is a class of its own, so that HikariCP is optional. */
    private final class Hikari {

        /** Returns null for any other kind of data source. */
        @Nullable
        Connection open() throws SQLException {
            HikariDataSource pool =
                    DataSourceUnwrapper.unwrap(application, HikariConfigMXBean.class, HikariDataSource.class);
            if (pool == null) {
                return null;
            }
            Connection connection = connect(pool);
            try (Statement statement = connection.createStatement()) {
                if (pool.getSchema() != null) {
                    connection.setSchema(pool.getSchema());
                }
                if (pool.getConnectionInitSql() != null) {
                    statement.execute(pool.getConnectionInitSql());
                }
                return connection;
            } catch (SQLException e) {
                closeQuietly(connection);
                throw e;
            }
        }

        private Connection connect(HikariDataSource pool) throws SQLException {
            Credentials user = pool.getCredentialsProvider() != null
                    ? pool.getCredentialsProvider().getCredentials()
                    : Credentials.of(pool.getUsername(), pool.getPassword());
            DataSource physical = pool.getDataSource();
            if (physical == null && pool.getDataSourceClassName() != null) {
                physical = UtilityElf.createInstance(pool.getDataSourceClassName(), DataSource.class);
                PropertyElf.setTargetFromProperties(physical, pool.getDataSourceProperties());
            }
            if (physical != null
                    && url == null
                    && !physical.getClass().getName().equals("org.postgresql.ds.PGSimpleDataSource")) {
                // It may do more than its settings show, such as fetching a token.
                return user.getUsername() == null
                        ? physical.getConnection()
                        : physical.getConnection(user.getUsername(), user.getPassword());
            }
            if (physical != null) {
                return openLike(physical, user.getUsername(), user.getPassword(), new Properties());
            }
            Properties properties = new Properties();
            pool.getDataSourceProperties().forEach((name, value) -> properties.put(name, value.toString()));
            return openLike(pool, user.getUsername(), user.getPassword(), properties);
        }
    }
}
