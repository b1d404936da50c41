package io.actorboot.cron;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Something to do at the times of a {@link CronSchedule}. Immutable: each {@code with} method returns a changed copy.
 * The factory methods throw {@link IllegalArgumentException} for a bad expression, or a name that is not 1 to 255
 * bytes.
 */
public final class CronJob {

    private final Values values;

    private CronJob(Values values) {
        this.values = values;
    }

    private static CronJob of(String name, String schedule) {
        return new CronJob(new Values(Checks.name(name, "job name"), CronSchedule.parse(schedule)));
    }

    /**
     * Returns a job that sends a {@link CronTick}. A run lasts until the target has handled it or, on another node,
     * until its mailbox has taken it.
     */
    public static CronJob sending(String name, String schedule, ActorRef target) {
        return of(name, schedule).with(copy -> copy.target = requireNonNull(target, "target"));
    }

    /**
     * Returns a job that spawns a process, with {@code cron.node}, {@code cron.job} and {@code cron.time} in its
     * environment. A run lasts until that process ends, and fails unless it ends normally.
     */
    public static CronJob spawning(String name, String schedule, ActorFactory factory, SpawnOptions options) {
        return of(name, schedule).with(copy -> {
            copy.factory = requireNonNull(factory, "factory");
            copy.options = requireNonNull(options, "options");
        });
    }

    /** Like {@link #spawning(String, String, ActorFactory, SpawnOptions)}, from a registered factory. */
    public static CronJob spawning(String name, String schedule, String factoryName, SpawnOptions options) {
        return of(name, schedule).with(copy -> {
            copy.factoryName = Checks.name(factoryName, "factory name");
            copy.options = requireNonNull(options, "options");
        });
    }

    /** Like {@link #spawning(String, String, String, SpawnOptions)}, on another node, which must allow that. */
    public static CronJob spawningOn(
            String name, String schedule, String nodeName, String factoryName, SpawnOptions options) {
        return spawning(name, schedule, factoryName, options).with(copy -> copy.node = Checks.nodeName(nodeName));
    }

    /** Returns a job that runs code. */
    public static CronJob running(String name, String schedule, CronTask task) {
        return of(name, schedule).with(copy -> copy.task = requireNonNull(task, "task"));
    }

    /** Sets the zone that the schedule is read in. The default is the JVM's. */
    public CronJob withZone(ZoneId zone) {
        return with(copy -> copy.zone = requireNonNull(zone, "zone"));
    }

    /** Sets whether a run may begin while another is under way, as it may by default. If not, it is left out. */
    public CronJob withOverlap(boolean overlap) {
        return with(copy -> copy.overlap = overlap);
    }

    /**
     * Sets whether, of the nodes of a cluster that have this job enabled, only one runs it each time. By default all
     * do. {@link Cron#runNow} runs it on its own node either way.
     */
    public CronJob withOncePerCluster(boolean once) {
        return with(copy -> copy.oncePerCluster = once);
    }

    /** Sets a process that gets a {@link CronFailure} for each run that fails. */
    public CronJob withFallback(ActorRef fallback) {
        return with(copy -> copy.fallback = requireNonNull(fallback, "fallback"));
    }

    /** Sets whether the job is enabled when it is added, as it is by default. */
    public CronJob withEnabled(boolean enabled) {
        return with(copy -> copy.enabled = enabled);
    }

    /** Returns the name. */
    public String name() {
        return values.name;
    }

    /** Returns the schedule. */
    public CronSchedule schedule() {
        return values.schedule;
    }

    /** Returns the zone. */
    public ZoneId zone() {
        return values.zone;
    }

    /** Returns whether runs may overlap. */
    public boolean overlap() {
        return values.overlap;
    }

    /** Returns whether only one node of a cluster runs it each time. */
    public boolean oncePerCluster() {
        return values.oncePerCluster;
    }

    /** Returns the fallback process, if one is set. */
    public Optional<ActorRef> fallback() {
        return Optional.ofNullable(values.fallback);
    }

    /** Returns whether the job is enabled when it is added. */
    public boolean enabled() {
        return values.enabled;
    }

    /** Returns the ref that gets the ticks, if this job sends them. */
    public Optional<ActorRef> target() {
        return Optional.ofNullable(values.target);
    }

    /** Returns the factory, if this job spawns from one that is not registered. */
    public Optional<ActorFactory> factory() {
        return Optional.ofNullable(values.factory);
    }

    /** Returns the name of the registered factory, if this job spawns from one. */
    public Optional<String> factoryName() {
        return Optional.ofNullable(values.factoryName);
    }

    /** Returns the node, if this job spawns on another one. */
    public Optional<String> node() {
        return Optional.ofNullable(values.node);
    }

    /** Returns the options of each spawn. */
    public SpawnOptions options() {
        return values.options;
    }

    /** Returns the code, if this job runs some. */
    public Optional<CronTask> task() {
        return Optional.ofNullable(values.task);
    }

    private CronJob with(Consumer<Values> change) {
        return new CronJob(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {

        private final String name;
        private final CronSchedule schedule;
        private SpawnOptions options = SpawnOptions.defaults();
        private ZoneId zone = ZoneId.systemDefault();
        private boolean overlap = true;
        private boolean enabled = true;
        private boolean oncePerCluster;
        private @Nullable ActorRef target;
        private @Nullable ActorFactory factory;
        private @Nullable String factoryName;
        private @Nullable CronTask task;
        private @Nullable String node;
        private @Nullable ActorRef fallback;

        Values(String name, CronSchedule schedule) {
            this.name = name;
            this.schedule = schedule;
        }
    }
}
