package io.actorboot.durable.internal.step;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.durable.DurableState;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.durable.NotStoredException;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.durable.internal.json.Fingerprints;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.json.StateCodec;
import io.actorboot.durable.internal.json.StoredJson;
import io.actorboot.durable.internal.relay.Receivers;
import io.actorboot.durable.internal.relay.Relay;
import io.actorboot.durable.internal.relay.RetryPolicy;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.StoreListener;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.JdbcSettings;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.network.MessageScan;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.dao.DataAccessException;
import tools.jackson.databind.JacksonModule;

/**
 * Joins the parts of the module, makes the components with {@link Durable} fields durable, and runs the relay while the
 * components run.
 */
public final class DurableRuntime implements SmartLifecycle, AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final long CLEAN_UP_NANOS = TimeUnit.MINUTES.toNanos(1);

    public final StoreClient client;
    public final Relay relay;

    /** The names of the components that can have reminders. */
    public final List<String> lastingComponents;

    /** The names of the components that have stored state. */
    public final List<String> durableComponents;

    private final Services services;

    /** A test may have a second node, with a relay of its own. */
    private final List<ActorNode> nodes;

    private final List<Relay> relays;
    private final Map<String, BeanComponent> components = new LinkedHashMap<>();
    private volatile @Nullable Cancellable cleanUp;

    public DurableRuntime(
            ActorNode node,
            DurableStore store,
            ComponentCatalog catalog,
            ActorProperties properties,
            StoreListener listener,
            ApplicationContext context) {
        NodeSpi spi = NodeSpi.of(node);
        JdbcSettings settings = properties.jdbc();
        catalog.installOn(node);
        Map<String, ActorClass> classes = new LinkedHashMap<>();
        for (BeanComponent component : catalog.components()) {
            components.put(component.name(), component);
            classes.put(component.name(), component.definition().actorClass());
        }
        StoredJson json = new StoredJson(
                context.getBeanProvider(JacksonModule.class).orderedStream().toList(),
                (int) settings.maxSize().toBytes());
        Stream<Class<?>> annotated =
                MessageScan.inPackages(context, properties.network().messagePackages());
        RetryPolicy retries = new RetryPolicy(settings.maxAttempts(), spi.time());
        this.client = new StoreClient(store, spi, listener);
        this.services = new Services(
                node,
                client,
                json,
                new MessageCodec(json, classes, annotated),
                new Fingerprints(json),
                new Senders(spi),
                new HandlerTransactions(store, context),
                retries,
                settings,
                new AtomicLong(),
                new ConcurrentHashMap<>(),
                new LogLimit(spi.time(), 10));
        this.lastingComponents = components.values().stream()
                .filter(component -> Addresses.whyNotLasting(component) == null)
                .map(BeanComponent::name)
                .toList();
        this.durableComponents = components.values().stream()
                .filter(DurableRuntime::isDurable)
                .map(BeanComponent::name)
                .toList();
        Receivers receivers = new StoredMessageReceivers(services, listener, classes);
        Set<String> lasting = Set.copyOf(lastingComponents);
        this.relay = new Relay(node, client, retries, receivers, lasting, settings.namespace());
        this.relays = Stream.concat(
                        Stream.of(relay),
                        catalog.remoteNode().stream()
                                .map(remote ->
                                        new Relay(remote, client, retries, receivers, lasting, settings.namespace())))
                .toList();
        this.nodes =
                Stream.concat(Stream.of(node), catalog.remoteNode().stream()).toList();
        nodes.forEach(each -> each.network().register(NotStoredException.class, MaybeStoredException.class));
        components.values().forEach(this::install);
    }

    private static boolean isDurable(BeanComponent component) {
        return !StateCodec.durableFields(component.definition().actorClass().type())
                .isEmpty();
    }

    private void install(BeanComponent component) {
        if (!isDurable(component)) {
            DurableComponent.checkTakesNoKey(component, services.json());
            return;
        }
        DurableComponent durable = new DurableComponent(services, component);
        component.processInterceptor().set(next -> new DurableProcess(durable, next));
        nodes.forEach(node -> ClusterSpi.of(node).markDurable(component.name()));
    }

    public Reminders reminders() {
        return new StoredReminders(services, components);
    }

    public Outbox outbox() {
        return new StoredOutbox(services, components);
    }

    public DurableState state() {
        return new StoredStates(services);
    }

    public long now() {
        return services.now();
    }

    @Override
    public void start() {
        relays.forEach(Relay::start);
        if (!client.store.isPrivate()) {
            scheduleCleanUp();
        }
    }

    private void scheduleCleanUp() {
        long retention = services.settings().idempotencyRetention().toNanos();
        cleanUp = services.spi()
                .time()
                .schedule(Math.clamp(retention, CLEAN_UP_NANOS / 60, CLEAN_UP_NANOS), this::deleteExpiredReplies);
    }

    private void deleteExpiredReplies() {
        try {
            for (boolean more = true; more && isRunning(); ) {
                more = client.administer(tables -> tables.deleteExpiredReplies(now()));
            }
        } catch (DataAccessException e) {
            LOG.debug("Expired idempotency keys could not be deleted, and are left for the next time", e);
        }
        if (isRunning()) {
            scheduleCleanUp();
        }
    }

    @Override
    public void stop() {
        relays.forEach(Relay::stop);
        Cancellable timer = cleanUp;
        if (timer != null) {
            timer.cancel();
        }
    }

    @Override
    public boolean isRunning() {
        return relay.isRunning();
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    /** It starts after the components and stops before them. */
    @Override
    public int getPhase() {
        return ActorLifecycle.PHASE + 1;
    }

    @Override
    public void close() {
        client.close();
    }
}
