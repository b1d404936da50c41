package io.actorboot.durable.internal.cluster;

import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spring.internal.cluster.ClusterEnvironment;
import io.actorboot.spring.internal.config.ClusterSettings;
import javax.sql.DataSource;
import org.apache.commons.logging.Log;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.boot.logging.DeferredLogFactory;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Reads the cluster's configuration from the database before any bean is created, so that conditions and bound
 * properties see the values. The {@code DataSource} does not exist yet, so the connection is made from {@code
 * spring.datasource}. If that fails, the values come when the node starts.
 */
final class DatabaseConfigImport implements EnvironmentPostProcessor {

    private final Log log;

    DatabaseConfigImport(DeferredLogFactory logs) {
        this.log = logs.getLog(DatabaseConfigImport.class);
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        Binder binder = Binder.get(environment);
        ClusterSettings settings = ClusterEnvironment.settingsIfImported(binder);
        if (settings == null || !settings.jdbc().enabled()) {
            return;
        }
        try {
            DataSourceProperties properties = binder.bindOrCreate("spring.datasource", DataSourceProperties.class);
            if (properties.getUrl() != null && properties.getUrl().contains("postgres")) {
                DataSource pool = properties.initializeDataSourceBuilder().build(); // it is never started
                binder.bind("spring.datasource.hikari", Bindable.ofInstance(pool));
                ClusterEnvironment.importConfig(
                        environment,
                        ClusterSpec.named(settings.name())
                                .withCoordinator(new PostgresCoordinator(pool, settings.jdbc())));
            }
        } catch (RuntimeException e) {
            // For example, the first migration has not run yet. The node warns if an item has been missed.
            log.debug("The cluster's configuration cannot be read yet", e);
        }
    }
}
