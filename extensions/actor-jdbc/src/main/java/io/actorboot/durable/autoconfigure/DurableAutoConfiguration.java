package io.actorboot.durable.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.durable.ActorDataSource;
import io.actorboot.durable.DurableState;
import io.actorboot.durable.DurableTestKit;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.durable.internal.cluster.MissedClusterCheck;
import io.actorboot.durable.internal.cluster.PostgresCoordinator;
import io.actorboot.durable.internal.jdbc.JdbcDurableStore;
import io.actorboot.durable.internal.operations.DurableMeters;
import io.actorboot.durable.internal.operations.DurableSections;
import io.actorboot.durable.internal.operations.SliceKit;
import io.actorboot.durable.internal.step.DurableRuntime;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.InMemoryDurableStore;
import io.actorboot.spi.testing.ComponentSlice;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorEndpointAutoConfiguration;
import io.actorboot.spring.internal.cluster.DatabaseCoordinator;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.micrometer.core.instrument.MeterRegistry;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;

/**
 * Stores the state of durable actors, reminders and outbox messages in the application's {@link DataSource}. If
 * {@code actor.cluster.jdbc.enabled} is true, the same database is also the coordinator of the cluster.
 */
@AutoConfiguration(
        after = {ActorAutoConfiguration.class, DataSourceAutoConfiguration.class},
        before = ActorEndpointAutoConfiguration.class)
@ConditionalOnBean(value = ComponentCatalog.class, search = SearchStrategy.CURRENT)
public final class DurableAutoConfiguration {

    DurableAutoConfiguration() {}

    @Bean(destroyMethod = "") // the runtime closes it after its workers
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    @DependsOnDatabaseInitialization
    DurableStore actorDurableStore(
            ComponentCatalog components,
            ActorProperties properties,
            ObjectProvider<DataSource> all,
            @ActorDataSource ObjectProvider<DataSource> marked) {
        if (components.slice() != null) {
            return new InMemoryDurableStore();
        }
        return new JdbcDurableStore(choose(all, marked), properties.jdbc());
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    @DependsOnDatabaseInitialization
    @ConditionalOnBooleanProperty("actor.cluster.jdbc.enabled")
    @ConditionalOnBooleanProperty(name = "actor.cluster.enabled", matchIfMissing = true)
    DatabaseCoordinator actorDatabaseCoordinator(
            ActorProperties properties,
            ObjectProvider<DataSource> all,
            @ActorDataSource ObjectProvider<DataSource> marked) {
        return new PostgresCoordinator(choose(all, marked), properties.cluster().jdbc())
                .prepare(properties.jdbc().initializeSchema());
    }

    private static DataSource choose(ObjectProvider<DataSource> all, ObjectProvider<DataSource> marked) {
        DataSource dataSource = marked.getIfUnique(all::getIfUnique);
        if (dataSource != null) {
            return dataSource;
        }
        throw all.stream().findAny().isEmpty()
                ? new ActorSetupException(
                        "The module actor-jdbc needs a DataSource, but the application has none.",
                        "Add a JDBC driver and set spring.datasource.url, or add com.h2database:h2 for"
                                + " an embedded database.")
                : new ActorSetupException(
                        "The application has several DataSource beans, and durable actors need one.",
                        "Mark one of them @ActorDataSource or @Primary.");
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    DurableMeters actorDurableMeters() {
        return new DurableMeters();
    }

    @Bean
    @Lazy(false)
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    DurableRuntime actorDurableRuntime(
            ActorNode node,
            DurableStore store,
            ComponentCatalog components,
            ActorProperties properties,
            DurableMeters meters,
            ApplicationContext context) {
        try {
            return new DurableRuntime(node, store, components, properties, meters, context);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    @Bean
    Reminders actorReminders(DurableRuntime runtime) {
        return runtime.reminders();
    }

    @Bean
    Outbox actorOutbox(DurableRuntime runtime) {
        return runtime.outbox();
    }

    @Bean
    DurableState actorDurableState(DurableRuntime runtime) {
        return runtime.state();
    }

    @Bean
    @Lazy(false)
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    SmartInitializingSingleton actorMissedClusterCheck(
            ComponentCatalog components,
            ActorProperties properties,
            DurableRuntime runtime,
            ObjectProvider<DataSource> all,
            @ActorDataSource ObjectProvider<DataSource> marked) {
        return () -> {
            if (components.slice() == null && !properties.cluster().hasCoordinator()) {
                MissedClusterCheck.run(choose(all, marked), runtime.durableComponents);
            }
        };
    }

    /** A {@code MeterBinder} would make the registry depend on the database, whose pool has meters of its own. */
    @Bean
    @Lazy(false)
    SmartInitializingSingleton actorDurableMeterBinding(
            DurableMeters meters, DurableRuntime runtime, ObjectProvider<MeterRegistry> registry) {
        return () -> registry.ifUnique(unique -> meters.bindTo(unique, runtime));
    }

    @Bean
    DurableSections actorDurableSections(ActorNode node, DurableRuntime runtime, DurableMeters meters) {
        return new DurableSections(node, runtime, meters);
    }

    @Bean
    @ConditionalOnBean(ComponentSlice.class)
    DurableTestKit actorDurableTestKit(
            ActorNode node, DurableStore store, DurableRuntime runtime, ActorLifecycle components) {
        return new SliceKit(node, (InMemoryDurableStore) store, runtime, components);
    }
}
