package io.actorboot.spring.internal.config;

import static io.actorboot.spring.internal.config.PropertyChecks.require;
import static io.actorboot.spring.internal.config.PropertyChecks.requirePositive;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Strategy;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code actor} properties. A key that is not known here stops the start.
 *
 * @param enabled Whether to start a node and run the components.
 * @param node Settings of the node.
 * @param supervisors Settings of each supervisor, by the supervisor's name.
 * @param components Settings of each component, by the component's name. They override the component's annotation.
 * @param applications Settings of each application, by the application's name. An application is a group of processes
 *     that start and stop together. Applications start before the other components.
 * @param cron Settings of each cron job, by the job's name.
 * @param web Settings of the web routes that lead to actors.
 * @param sockets Settings of TCP and UDP servers.
 * @param network Settings of the connections to other nodes.
 * @param erlang Settings of the connections to Erlang nodes.
 * @param cluster Settings of the cluster.
 * @param jdbc Settings of durable actors, which need the module actor-jdbc.
 */
@ConfigurationProperties(prefix = "actor", ignoreUnknownFields = false)
public record ActorProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue Node node,
        @DefaultValue Map<String, SupervisorSettings> supervisors,
        @DefaultValue Map<String, ComponentSettings> components,
        @DefaultValue Map<String, ApplicationSettings> applications,
        @DefaultValue Map<String, CronSettings> cron,
        @DefaultValue Web web,
        @NestedConfigurationProperty @DefaultValue SocketSettings sockets,
        @NestedConfigurationProperty @DefaultValue NetworkSettings network,
        @NestedConfigurationProperty @DefaultValue ErlangSettings erlang,
        @NestedConfigurationProperty @DefaultValue ClusterSettings cluster,
        @NestedConfigurationProperty @DefaultValue JdbcSettings jdbc) {

    public ActorProperties {
        node.check("actor.node");
        supervisors.forEach((name, settings) -> settings.check("actor.supervisors." + name));
        components.forEach((name, settings) -> settings.check("actor.components." + name));
        applications.forEach((name, settings) -> settings.check("actor.applications." + name));
    }

    /**
     * Settings of the node.
     *
     * @param name Name of the node, in the form name@host. A name without a host gets the host localhost. By default,
     *     the value of spring.application.name.
     * @param callTimeout Default time-out of a call to an actor. It applies if the ref has no time-out of its own.
     * @param drainTimeout Maximum time that a shutdown waits for the actors to finish the work that they have accepted.
     *     By default, 10s or half of actor.node.shutdown-timeout, whichever is less.
     * @param shutdownTimeout Maximum time that the node's shutdown may take. After this time, the remaining processes
     *     are killed. By default, five sixths of spring.lifecycle.timeout-per-shutdown-phase, which is 25s with
     *     Spring's default.
     * @param stallThreshold Time that one callback of an actor may run before its process is reported as stalled.
     * @param ioMemory Maximum memory for the data of all the node's web clients and sockets together. By default, a
     *     quarter of the heap.
     * @param logLevel Log level of ctx.log() in the processes that have no level of their own. By default, the levels
     *     under logging.level apply.
     * @param env Entries of the node's environment, which all processes inherit.
     */
    public record Node(
            @Nullable String name,
            @DefaultValue("5s") Duration callTimeout,
            @Nullable Duration drainTimeout,
            @Nullable Duration shutdownTimeout,
            @DefaultValue("30s") Duration stallThreshold,
            @Nullable DataSize ioMemory,
            @Nullable LogLevel logLevel,
            @DefaultValue Map<String, String> env) {

        void check(String prefix) {
            requirePositive(prefix + ".call-timeout", callTimeout);
            require(prefix + ".drain-timeout", drainTimeout, time -> !time.isNegative(), "0 or more, such as 10s");
            requirePositive(prefix + ".shutdown-timeout", shutdownTimeout);
            requirePositive(prefix + ".stall-threshold", stallThreshold);
            require(prefix + ".io-memory", ioMemory, size -> size.toBytes() > 0, "a positive size, such as 64MB");
        }
    }

    /**
     * Settings of the web routes that lead to actors.
     *
     * @param routes HTTP, WebSocket and SSE routes that lead to actors. Each route has a path, a type, and a target, a
     *     topic or a group.
     */
    public record Web(@DefaultValue List<RouteSettings> routes) {}

    /** One entry of {@code actor.components}. Null leaves the decision to the annotation or the runtime. */
    public record ComponentSettings(
            @Nullable String supervisor,
            @Nullable Restart restart,
            @Nullable Integer mailboxCapacity,
            @Nullable Duration startTimeout,
            @Nullable Duration stopTimeout,
            @Nullable Boolean significant,
            @Nullable Boolean handover,
            @Nullable Integer poolSize,
            @Nullable Duration idleTimeout,
            @Nullable Integer maxActive,
            @Nullable Integer maxConcurrentStarts,
            @Nullable Boolean sharded,
            @Nullable Long maxSteps,
            @Nullable Long budget,
            @Nullable Boolean killOnStall,
            @Nullable LogLevel logLevel) {

        public static ComponentSettings none() {
            return new ComponentSettings(
                    null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null);
        }

        /** Fills in the spawn options that the caller has left unset, except for the mailbox capacity. */
        public SpawnOptions complete(SpawnOptions given) {
            SpawnOptions options = given;
            if (startTimeout != null && options.startTimeout().isEmpty()) {
                options = options.withStartTimeout(startTimeout);
            }
            if (maxSteps != null && options.maxSteps() == Long.MAX_VALUE) {
                options = options.withMaxSteps(maxSteps);
            }
            if (budget != null && options.budget() == Long.MAX_VALUE) {
                options = options.withBudget(budget);
            }
            if (logLevel != null && options.logLevel().isEmpty()) {
                options = options.withLogLevel(logLevel);
            }
            return requireNonNullElse(killOnStall, false) ? options.withKillOnStall(true) : options;
        }

        void check(String prefix) {
            require(
                    prefix + ".mailbox-capacity",
                    mailboxCapacity,
                    n -> n >= 0,
                    "a positive number, or 0 for unbounded");
            requirePositive(prefix + ".start-timeout", startTimeout);
            requirePositive(prefix + ".stop-timeout", stopTimeout);
            requirePositive(prefix + ".idle-timeout", idleTimeout);
            require(prefix + ".max-active", maxActive, n -> n >= 0, "a positive number, or 0 for no limit");
            require(
                    prefix + ".max-concurrent-starts",
                    maxConcurrentStarts,
                    n -> n >= 0,
                    "a positive number, or 0 for a limit that adapts");
            require(prefix + ".max-steps", maxSteps, n -> n > 0, "a positive number");
            require(prefix + ".budget", budget, n -> n > 0, "a positive number");
        }
    }

    /** One entry of {@code actor.supervisors}. */
    public record SupervisorSettings(
            @DefaultValue("one-for-one") Strategy strategy,
            @DefaultValue List<String> children,
            @DefaultValue("transient") Restart restart,
            @DefaultValue("5") int maxRestarts,
            @DefaultValue("5s") Duration period,
            @DefaultValue("false") boolean keepOrder,
            @DefaultValue("true") boolean autoShutdown,
            @Nullable BackoffSettings backoff) {

        void check(String prefix) {
            require(prefix + ".max-restarts", maxRestarts, n -> n >= 0, "0 or more");
            requirePositive(prefix + ".period", period);
            if (backoff != null) {
                backoff.check(prefix + ".backoff");
            }
        }

        /** The supervisor without its children. */
        public SupervisorSpec toSpec() {
            SupervisorSpec spec = SupervisorSpec.of(strategy)
                    .withRestart(restart)
                    .withIntensity(maxRestarts, period)
                    .withKeepOrder(keepOrder)
                    .withAutoShutdown(autoShutdown);
            return backoff == null ? spec : spec.withBackoff(backoff.toBackoff());
        }
    }

    /** A supervisor's back-off. */
    public record BackoffSettings(
            @DefaultValue("100ms") Duration min,
            @DefaultValue("10s") Duration max,
            @DefaultValue("0") double jitter,
            @Nullable Duration resetAfter) {

        void check(String prefix) {
            requirePositive(prefix + ".min", min);
            require(prefix + ".max", max, time -> time.compareTo(min) >= 0, "no less than " + prefix + ".min");
            require(prefix + ".jitter", jitter, share -> share >= 0 && share <= 1, "a number from 0 to 1");
            requirePositive(prefix + ".reset-after", resetAfter);
        }

        Backoff toBackoff() {
            return Backoff.of(min, max).withJitter(jitter).withResetAfter(requireNonNullElse(resetAfter, max));
        }
    }
}
