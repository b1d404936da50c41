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
 * Describes a job that sends a message, spawns a process or runs code at the times of a {@link CronSchedule}. Add the
 * job to a node with {@link Cron#add}.
 *
 * <p>The factory methods throw {@link IllegalArgumentException} if the cron expression is invalid, or if the name is
 * not 1 to 255 bytes long. This class is immutable: each {@code with} method returns a changed copy.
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
     * Returns a job that sends a {@link CronTick} to the target for each run. A run lasts until the target has handled
     * the message. If the target is on another node, a run lasts until the target's mailbox has accepted the message.
     */
    public static CronJob sending(String name, String schedule, ActorRef target) {
        return of(name, schedule).with(copy -> copy.target = requireNonNull(target, "target"));
    }

    /**
     * Returns a job that spawns a process for each run. A run lasts until the process ends, and fails unless the
     * process ends normally.
     *
     * <p>The process's environment has the node's name as {@code cron.node}, the job's name as {@code cron.job}, and
     * the {@linkplain CronTick#time time of the run} as {@code cron.time}.
     */
    public static CronJob spawning(String name, String schedule, ActorFactory factory, SpawnOptions options) {
        return of(name, schedule).with(copy -> {
            copy.factory = requireNonNull(factory, "factory");
            copy.options = requireNonNull(options, "options");
        });
    }

    /**
     * Returns a job that spawns a process for each run, like
     * {@link #spawning(String, String, ActorFactory, SpawnOptions)}, but uses the registered factory with the given
     * name.
     */
    public static CronJob spawning(String name, String schedule, String factoryName, SpawnOptions options) {
        return of(name, schedule).with(copy -> {
            copy.factoryName = Checks.name(factoryName, "factory name");
            copy.options = requireNonNull(options, "options");
        });
    }

    /**
     * Returns a job that spawns a process for each run, like {@link #spawning(String, String, String, SpawnOptions)},
     * but on another node. The other node must allow this node to spawn from the factory.
     */
    public static CronJob spawningOn(
            String name, String schedule, String nodeName, String factoryName, SpawnOptions options) {
        return spawning(name, schedule, factoryName, options).with(copy -> copy.node = Checks.nodeName(nodeName));
    }

    /** Returns a job that runs the given task at each scheduled time. */
    public static CronJob running(String name, String schedule, CronTask task) {
        return of(name, schedule).with(copy -> copy.task = requireNonNull(task, "task"));
    }

    /** Sets the time zone of the schedule. The default is the JVM's time zone. */
    public CronJob withZone(ZoneId zone) {
        return with(copy -> copy.zone = requireNonNull(zone, "zone"));
    }

    /**
     * Sets whether a run may begin while an earlier run is still in progress. If false, the later run is skipped. The
     * default is true.
     */
    public CronJob withOverlap(boolean overlap) {
        return with(copy -> copy.overlap = overlap);
    }

    /**
     * Sets whether each run takes place on only one node of the cluster. By default, every node that has this job
     * enabled runs the job. If true, only one of these nodes does. {@link Cron#runNow} ignores this setting, and runs
     * the job on the node where you call it.
     */
    public CronJob withOncePerCluster(boolean once) {
        return with(copy -> copy.oncePerCluster = once);
    }

    /** Sets a process that gets a {@link CronFailure} for each run that fails. */
    public CronJob withFallback(ActorRef fallback) {
        return with(copy -> copy.fallback = requireNonNull(fallback, "fallback"));
    }

    /** Sets whether the job is enabled when it is added. The default is true. */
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

    /** Returns the time zone of the schedule. */
    public ZoneId zone() {
        return values.zone;
    }

    /** Returns whether a run may begin while an earlier run is still in progress. */
    public boolean overlap() {
        return values.overlap;
    }

    /** Returns whether each run takes place on only one node of the cluster. */
    public boolean oncePerCluster() {
        return values.oncePerCluster;
    }

    /** Returns the process that gets a {@link CronFailure} for each failed run, if such a process is set. */
    public Optional<ActorRef> fallback() {
        return Optional.ofNullable(values.fallback);
    }

    /** Returns whether the job is enabled when it is added. */
    public boolean enabled() {
        return values.enabled;
    }

    /** Returns the ref that gets each {@link CronTick}, or empty if this job does not send messages. */
    public Optional<ActorRef> target() {
        return Optional.ofNullable(values.target);
    }

    /**
     * Returns the factory that this job spawns from. The result is empty if the job spawns no process, or uses a
     * registered factory.
     */
    public Optional<ActorFactory> factory() {
        return Optional.ofNullable(values.factory);
    }

    /** Returns the name of the registered factory that this job spawns from, or empty if it uses no such factory. */
    public Optional<String> factoryName() {
        return Optional.ofNullable(values.factoryName);
    }

    /** Returns the name of the node that this job spawns on, if the job was created with {@link #spawningOn}. */
    public Optional<String> node() {
        return Optional.ofNullable(values.node);
    }

    /** Returns the options that the process of each run is spawned with. */
    public SpawnOptions options() {
        return values.options;
    }

    /** Returns the task that this job runs, if the job was created with {@link #running}. */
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
