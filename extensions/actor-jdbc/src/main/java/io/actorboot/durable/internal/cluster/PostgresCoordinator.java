package io.actorboot.durable.internal.cluster;

import io.actorboot.durable.internal.jdbc.Schema;
import io.actorboot.spi.cluster.Store;
import io.actorboot.spring.internal.cluster.ClusterPlan;
import io.actorboot.spring.internal.cluster.DatabaseCoordinator;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.config.JdbcSettings.SchemaInitialization;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.StringUtils;

/** The application's PostgreSQL as the coordinator of its cluster. */
public final class PostgresCoordinator implements DatabaseCoordinator, Store.Provider {

    private final ConnectionSource source;
    private final Duration timeToLive;
    private final LongSupplier clock;

    public PostgresCoordinator(DataSource dataSource, ClusterSettings.DatabaseSettings settings) {
        this(
                dataSource,
                StringUtils.hasText(settings.url()) ? settings.url() : null,
                settings.leaseTtl(),
                System::nanoTime);
    }

    PostgresCoordinator(DataSource dataSource, @Nullable String url, Duration timeToLive, LongSupplier clock) {
        this.source = new ConnectionSource(dataSource, url);
        this.timeToLive = ClusterPlan.checked("jdbc.lease-ttl", () -> Store.Lease.check(timeToLive));
        this.clock = clock;
    }

    /** Returns the coordinator at a URL, with its tables, for a test or a benchmark that has no application. */
    public static PostgresCoordinator at(String url, Duration timeToLive) {
        return new PostgresCoordinator(new DriverManagerDataSource(url), null, timeToLive, System::nanoTime)
                .prepare(SchemaInitialization.ALWAYS);
    }

    /**
     * Creates the tables if that is allowed. Throws {@link ActorSetupException} if the database, a table or a right is
     * missing.
     */
    public PostgresCoordinator prepare(SchemaInitialization mode) {
        try (Connection connection = source.connect()) {
            String product = connection.getMetaData().getDatabaseProductName();
            if (!product.equals("PostgreSQL")) {
                throw new ActorSetupException(
                        "actor.cluster.jdbc.enabled needs PostgreSQL, but the application's database is " + product
                                + ".",
                        "Use PostgreSQL, or let etcd coordinate the cluster. For one node, switch the property off.");
            }
            connection.setNetworkTimeout(Runnable::run, 60_000); // other nodes may be creating the tables
            Schema.prepareOnPostgres(connection, "The cluster", ClusterTables.RIGHTS.keySet(), mode);
            List<String> grants = ClusterTables.missingGrants(connection);
            if (!grants.isEmpty()) {
                throw new ActorSetupException(
                        "The database user lacks rights on the tables of the cluster.",
                        "Have an administrator run: " + String.join(" ", grants));
            }
            return this;
        } catch (SQLException e) {
            throw new ActorSetupException(
                    "The cluster cannot use its database: " + ConnectionWorker.describe(e),
                    "Check " + source.urlProperty() + ", the user and the password, and that the database runs.",
                    e);
        }
    }

    @Override
    public Store open(String cluster, String node) {
        return new PostgresStore(source, cluster, node, timeToLive, clock);
    }
}
