package io.actorboot.internal.cron;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.NameTakenException;
import io.actorboot.cron.Cron;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronJobInfo;
import io.actorboot.cron.CronTick;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;

/** The jobs of a node, by name. */
public final class CronTable implements Cron {

    private static final int MAX_PREVIEW = 10_000;

    private final ActorNode node;
    private final BiConsumer<String, String> changes;
    private final ConcurrentMap<String, JobSchedule> jobs = new ConcurrentHashMap<>();

    /** After each change, the listener gets the job's name and a word for the change, such as "added". */
    public CronTable(ActorNode node, BiConsumer<String, String> changes) {
        this.node = node;
        this.changes = changes;
    }

    @Override
    public void add(CronJob job) {
        JobSchedule schedule = new JobSchedule(node, job);
        if (schedule.upcomingRuns().findFirst().isEmpty()) {
            throw new IllegalArgumentException(
                    "the job '" + job.name() + "' would never run: no day matches '" + job.schedule() + "'");
        }
        // Hold the schedule's lock, so that another thread that finds it in the table waits until it is set up.
        synchronized (schedule) {
            if (jobs.putIfAbsent(job.name(), schedule) != null) {
                throw new NameTakenException(
                        "a cron job called '" + job.name() + "' exists already. Choose another name.");
            }
            try {
                schedule.setEnabled(job.enabled());
            } catch (ActorException noElection) {
                jobs.remove(job.name(), schedule);
                throw noElection;
            }
        }
        changes.accept(job.name(), "added");
    }

    @Override
    public boolean remove(String name) {
        JobSchedule removed = jobs.remove(name);
        if (removed != null) {
            removed.end();
            changes.accept(name, "removed");
        }
        return removed != null;
    }

    @Override
    public void enable(String name) {
        named(name).setEnabled(true);
        changes.accept(name, "enabled");
    }

    @Override
    public void disable(String name) {
        named(name).setEnabled(false);
        changes.accept(name, "disabled");
    }

    @Override
    public boolean runNow(String name) {
        return named(name).runNow();
    }

    private JobSchedule named(String name) {
        JobSchedule schedule = jobs.get(name);
        if (schedule == null) {
            throw new IllegalArgumentException(
                    "no cron job is called '" + name + "'. The jobs are " + new TreeSet<>(jobs.keySet()) + ".");
        }
        return schedule;
    }

    @Override
    public Optional<CronJobInfo> info(String name) {
        return Optional.ofNullable(jobs.get(name)).map(JobSchedule::info);
    }

    @Override
    public List<CronJobInfo> list() {
        return new TreeMap<>(jobs).values().stream().map(JobSchedule::info).toList();
    }

    @Override
    public List<CronTick> preview(String name, int count) {
        return named(name).upcomingRuns().limit(checked(count)).toList();
    }

    @Override
    public List<CronTick> preview(int count) {
        int limit = checked(count);
        return jobs.values().stream()
                .filter(schedule -> schedule.info().enabled())
                .flatMap(schedule -> schedule.upcomingRuns().limit(limit))
                .sorted(Comparator.comparing((CronTick tick) -> tick.time().toInstant())
                        .thenComparing(CronTick::job))
                .limit(limit)
                .toList();
    }

    private static int checked(int count) {
        if (count < 0 || count > MAX_PREVIEW) {
            throw new IllegalArgumentException("a preview has 0 to 10,000 runs, not " + count);
        }
        return count;
    }
}
