package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.handler.CronHandler;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.handler.Triggers;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.Restart;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.StringUtils;

/**
 * The factory of a component's processes. The component's properties override its annotation.
 *
 * @param definition what the component's class declares
 * @param settings the component's properties
 * @param beans the factory that makes the component's beans
 * @param interceptors the chain through which all the component's processes call their beans
 * @param processInterceptor if another module has set it, makes one more interceptor for each process, in front of the
 *     chain. If that interceptor is a {@link io.actorboot.spi.SendGate}, it is the process's gate
 * @param startFailure why the process with the component's name, or a pool worker, last failed to start. A successful
 *     start clears it.
 * @param inCluster whether other nodes can join this node's cluster. The answer is known before it is first needed.
 * @param substitute in a test, makes the actors that replace the component, given the topics to subscribe to
 */
public record BeanComponent(
        ComponentDefinition definition,
        ActorProperties.ComponentSettings settings,
        ConfigurableListableBeanFactory beans,
        InterceptorChain interceptors,
        AtomicReference<@Nullable UnaryOperator<InterceptorChain>> processInterceptor,
        AtomicReference<@Nullable Throwable> startFailure,
        BooleanSupplier inCluster,
        @Nullable Function<Set<String>, Actor> substitute)
        implements ComponentFactory {

    public BeanComponent {
        String key = "actor.components." + definition.name();
        int poolSize =
                requireNonNullElse(settings.poolSize(), definition.annotation().poolSize());
        Instances instances = definition.annotation().instances();
        if (poolSize < 0 || poolSize > 100_000 || (poolSize > 0 && instances != Instances.ONE)) {
            throw new ActorSetupException(
                    StringUtils.capitalize(definition.toString()) + " is " + instances + " and has the pool size "
                            + poolSize + ".",
                    "A pool has 1 to 100,000 workers, and instances = ONE. Correct poolSize or " + key + ".pool-size.");
        }
        if (!definition.isKeyed()
                && (settings.idleTimeout() != null
                        || settings.maxActive() != null
                        || settings.maxConcurrentStarts() != null
                        || settings.sharded() != null)) {
            throw new ActorSetupException(
                    key + " has idle-timeout, max-active, max-concurrent-starts or sharded, but " + definition
                            + " has no keys.",
                    "Remove that property, or set instances = PER_KEY.");
        }
    }

    public String name() {
        return definition.name();
    }

    public int poolSize() {
        return requireNonNullElse(settings.poolSize(), definition.annotation().poolSize());
    }

    private boolean hasRouter() {
        return definition.isKeyed() || poolSize() > 0 || isClustered();
    }

    /** Whether the component's processes may be on other nodes. */
    public boolean isClustered() {
        return inCluster.getAsBoolean()
                && substitute == null
                && (definition.isOnePerCluster()
                        || (definition.isKeyed() && requireNonNullElse(settings.sharded(), true)));
    }

    @Override
    public Actor create() throws Exception {
        if (definition.isOnePerCluster() && isClustered()) {
            return ClusterSpi.singleton(keyed()).create();
        }
        if (poolSize() > 0) {
            return pool().create();
        }
        return definition.isKeyed() ? keyed().create() : newActor();
    }

    private Actor newActor() {
        if (substitute == null) {
            return new ComponentActor(this);
        }
        return substitute.apply(definition.actorClass().triggers().byTopic().keySet().stream()
                .filter(source -> poolSize() == 0 && source.node().isEmpty())
                .map(Triggers.Source::topic)
                .collect(Collectors.toCollection(TreeSet::new)));
    }

    private PoolSpec pool() {
        PoolSpec pool = PoolSpec.of(this::newActor, poolSize())
                .withWorkerOptions(applySettings(SpawnOptions.defaults()))
                .withBehaviour(() -> new Subscriber(this));
        return pool.withStopTimeout(requireNonNullElse(settings.stopTimeout(), pool.stopTimeout()));
    }

    private KeyedSpec keyed() {
        KeyedSpec keyed = KeyedSpec.of(this::newActor).withOptions(applySettings(SpawnOptions.defaults()));
        return keyed.withIdleTimeout(requireNonNullElse(settings.idleTimeout(), keyed.idleTimeout()))
                .withSharded(isClustered())
                .withMaxActive(requireNonNullElse(settings.maxActive(), 0))
                .withMaxConcurrentStarts(requireNonNullElse(settings.maxConcurrentStarts(), 0))
                .withStopTimeout(requireNonNullElse(settings.stopTimeout(), keyed.stopTimeout()));
    }

    /** For a pool, a keyed actor or a singleton, the settings apply to the processes under the router instead. */
    @Override
    public SpawnOptions complete(SpawnOptions given) {
        return hasRouter() ? given : applySettings(given);
    }

    private SpawnOptions applySettings(SpawnOptions given) {
        SpawnOptions options = settings.complete(given);
        int capacity = requireNonNullElse(
                settings.mailboxCapacity(), definition.annotation().mailboxCapacity());
        return capacity > 0 && options.mailboxCapacity() == 0 ? options.withMailboxCapacity(capacity) : options;
    }

    @Override
    public int capacityWhileDown(SpawnOptions completed) {
        return poolSize() > 0
                ? ComponentFactory.poolCapacity(poolSize(), pool().workerMailboxCapacity())
                : completed.mailboxCapacity();
    }

    @Override
    public ChildSpec complete(ChildSpec given) {
        ChildSpec child = given;
        Restart annotated = definition.annotation().restart();
        if (child.restart().isEmpty() && (settings.restart() != null || annotated != Restart.TRANSIENT)) {
            child = child.withRestart(requireNonNullElse(settings.restart(), annotated));
        }
        if (settings.stopTimeout() != null
                && !hasRouter()
                && child.stopTimeout().isEmpty()) {
            child = child.withStopTimeout(settings.stopTimeout());
        }
        return child.withSignificant(child.significant() || requireNonNullElse(settings.significant(), false))
                .withHandover(child.handover() && requireNonNullElse(settings.handover(), true));
    }

    @Override
    public String capacitySetting() {
        return "actor.components." + name() + ".mailbox-capacity";
    }

    public void resolveDependencies() {
        if (substitute == null) {
            EagerDependencyResolver.resolve(definition, beans);
        }
    }

    void subscribe(ActorContext ctx) {
        definition
                .actorClass()
                .triggers()
                .byTopic()
                .keySet()
                .forEach(source -> ProcessSpi.of(ctx).follow(source.on(ctx.node())));
    }

    @Nullable
    Handler handlerOf(CronTick tick) {
        Triggers triggers = definition.actorClass().triggers();
        return triggers.jobs().stream()
                .filter(job -> job.jobOf(name()).equals(tick.job()))
                .map(CronHandler::handler)
                .findFirst()
                .orElse(triggers.otherTicks());
    }

    /** Makes a bean. An exception from the bean's constructor is thrown as it is, without Spring's wrappers. */
    Object newBean() throws Exception {
        Object bean;
        try {
            bean = ComponentBeanGuard.createForProcess(beans, definition.beanName());
        } catch (BeanCreationException e) {
            throw e.getCause() instanceof BeanInstantiationException failed
                            && failed.getCause() instanceof Exception real
                    ? real
                    : e;
        }
        List<String> unreachable = definition.actorClass().unproxyable();
        if (!unreachable.isEmpty() && AopUtils.isAopProxy(bean)) {
            destroy(bean);
            throw new ActorSetupException(
                    unreachable.getFirst()
                            + " is final, or package-private in another package, so it would run on "
                            + "the bean's proxy and not on the bean.",
                    "Remove 'final', or make it protected.");
        }
        return bean;
    }

    void destroy(Object bean) {
        Object target = bean;
        for (Object inner = bean; inner != null; inner = AopProxyUtils.getSingletonTarget(inner)) {
            target = inner;
        }
        beans.destroyBean(definition.beanName(), target);
    }

    /** Subscribes on behalf of a whole pool, so that only one worker gets each event. */
    private record Subscriber(BeanComponent component) implements Actor {

        @Override
        public void onStart(ActorContext ctx) {
            component.subscribe(ctx);
        }
    }
}
