package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Cluster;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.testing.ComponentSlice;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.ApplicationSettings;
import io.actorboot.spring.internal.config.CronSettings;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.context.CallerContextSetup;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.internal.transaction.TransactionGate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;

/** The application's components and supervisors, each with its properties. */
public final class ComponentCatalog {

    private final List<BeanComponent> components;
    private final List<String> supervisorBeans;
    private final List<String> supervisorNames;
    private final Map<String, ActorProperties.SupervisorSettings> supervisorSettings;
    private final Map<String, ApplicationSettings> applicationSettings;
    private final Map<String, CronSettings> cronSettings;
    private final @Nullable ComponentSlice slice;
    private final boolean propagatesAuthentication;
    private boolean installed;
    private volatile boolean inCluster;

    public ComponentCatalog(
            ComponentRegistrar registrar, ActorProperties properties, ConfigurableApplicationContext context) {
        Map<String, ActorProperties.ComponentSettings> written = PropertyNames.restoreSpelling(
                context.getEnvironment(), "actor.components", properties.components(), true);
        Map<String, ActorProperties.ComponentSettings> settings = new HashMap<>();
        List<String> names = registrar.components().stream()
                .map(ComponentDefinition::name)
                .sorted()
                .toList();
        written.forEach((key, value) -> {
            if (!registrar.belongsToAParent(key)
                    && names.stream().map(PropertyNames::canonical).noneMatch(PropertyNames.canonical(key)::equals)) {
                throw new ActorSetupException(
                        "The key actor.components." + key + " matches no component.",
                        "Correct or remove it. The components are " + names
                                + ". If this one exists only under a profile or condition, set the key only there.");
            }
            settings.put(PropertyNames.canonical(key), value);
        });
        this.propagatesAuthentication = properties.network().propagateAuthentication();
        this.slice = context.getBeanProvider(ComponentSlice.class).getIfAvailable();
        this.components = registrar.components().stream()
                .map(definition -> new BeanComponent(
                        definition,
                        settings.getOrDefault(
                                PropertyNames.canonical(definition.name()), ActorProperties.ComponentSettings.none()),
                        context.getBeanFactory(),
                        InterceptorChain.of(definition.actorClass(), List.of()),
                        new AtomicReference<>(),
                        new AtomicReference<>(),
                        () -> inCluster,
                        substituteFor(definition)))
                .toList();
        this.supervisorBeans = registrar.supervisorBeans();
        this.supervisorNames = registrar.supervisors();
        this.supervisorSettings = PropertyNames.restoreSpelling(
                context.getEnvironment(), "actor.supervisors", properties.supervisors(), true);
        supervisorSettings.keySet().retainAll(supervisorNames);
        this.applicationSettings = PropertyNames.restoreSpelling(
                context.getEnvironment(), "actor.applications", properties.applications(), true);
        applicationSettings
                .values()
                .removeIf(application -> application.members().stream().anyMatch(registrar::belongsToAParent));
        this.cronSettings =
                PropertyNames.restoreSpelling(context.getEnvironment(), "actor.cron", properties.cron(), true);
        cronSettings
                .entrySet()
                .removeIf(job -> registrar.belongsToAParent(
                        requireNonNullElse(job.getValue().target(), job.getKey())));
    }

    private @Nullable Function<Set<String>, Actor> substituteFor(ComponentDefinition definition) {
        ComponentSlice test = slice;
        return test != null
                        && test.replaces(
                                definition.name(), definition.actorClass().type())
                ? topics -> test.substitute(
                        definition.name(), definition.actorClass().type(), topics)
                : null;
    }

    /** Returns the slice if this is a test of selected components, and otherwise null. */
    public @Nullable ComponentSlice slice() {
        return slice;
    }

    /** Returns the second node of a test that runs its keyed actors and singletons there. */
    public Optional<ActorNode> remoteNode() {
        return slice == null ? Optional.empty() : slice.remoteNode();
    }

    /**
     * Registers the factories, and has the node keep messages for the components and supervisors that have not started
     * yet. Only the first call has an effect.
     */
    public synchronized void installOn(ActorNode node) {
        if (installed) {
            return;
        }
        installed = true;
        inCluster = ClusterSpi.of(node).isShared();
        CallerContextSetup.installOn(NodeSetup.of(node), propagatesAuthentication);
        if (ComponentActor.HAS_TRANSACTIONS) {
            NodeSetup.of(node).setGroupGate(TransactionGate.INSTANCE);
        }
        remoteNode().ifPresent(remote -> {
            ClusterSpi.of(node).setServesNothing(true);
            ClusterSpi.of(node).checkPublishedMessages(remote.name());
            ClusterSpi.of(remote).checkPublishedMessages(node.name());
            CallerContextSetup.installOn(NodeSetup.of(remote), propagatesAuthentication);
            components.forEach(component -> remote.registerFactory(component.name(), component));
        });
        List<SpawnOptions> expected = new ArrayList<>();
        for (BeanComponent component : components) {
            node.registerFactory(component.name(), component);
            checkContracts(node, component);
            NodeInspector.of(node).component(component.name()); // so that its meters start at 0
            if (component.definition().startsWithApplication()) {
                SpawnOptions options = component.complete(SpawnOptions.named(component.name()));
                expected.add(options.withMailboxCapacity(component.capacityWhileDown(options)));
            }
        }
        supervisorNames.forEach(name -> expected.add(SpawnOptions.named(name)));
        NodeSetup.of(node).reserveForTree(ComponentRegistrar.ROOT, expected);
        if (components.stream()
                        .flatMap(
                                component -> component.definition().actorClass().triggers().byTopic().keySet().stream())
                        .anyMatch(source -> source.topic().equals(Cluster.TOPIC))
                && slice == null) {
            node.cluster().topic(); // a node without a cluster creates this topic only on demand
        }
    }

    /** The proxy of a keyed component is otherwise first made for a call. */
    private static void checkContracts(ActorNode node, BeanComponent component) {
        try {
            component.definition().actorClass().contracts().forEach(node.ref(component.name())::as);
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    String.valueOf(e.getMessage()),
                    "Correct that contract of "
                            + component.definition().actorClass().type().getName() + ".",
                    e);
        }
    }

    public List<BeanComponent> components() {
        return components;
    }

    /** Finds a component by a name from a property, in which case and punctuation do not count. */
    public Optional<BeanComponent> find(String name) {
        String wanted = PropertyNames.canonical(name);
        return components.stream()
                .filter(component -> PropertyNames.canonical(component.name()).equals(wanted))
                .findFirst();
    }

    /** Returns the components' names in alphabetical order. */
    public List<String> names() {
        return components.stream().map(BeanComponent::name).sorted().toList();
    }

    public List<String> supervisorBeans() {
        return supervisorBeans;
    }

    public Map<String, ActorProperties.SupervisorSettings> supervisorSettings() {
        return supervisorSettings;
    }

    public Map<String, ApplicationSettings> applicationSettings() {
        return applicationSettings;
    }

    public Map<String, CronSettings> cronSettings() {
        return cronSettings;
    }
}
