package io.actorboot.cron;

import io.actorboot.NameTakenException;
import java.util.List;
import java.util.Optional;

/**
 * The cron jobs of a node. Safe on any thread; no method blocks. A name that no job has throws
 * {@link IllegalArgumentException}. No run begins once the node is closing. Only the runtime implements this interface.
 */
public interface Cron {

    /**
     * Adds a job.
     *
     * @throws NameTakenException if a job has that name
     * @throws IllegalArgumentException if its schedule has no time at all
     */
    void add(CronJob job);

    /** Removes a job. Its runs that are under way go on. Returns false if no job had that name. */
    boolean remove(String name);

    /** Lets a job run at its times again. Those that have passed meanwhile are not made up for. */
    void enable(String name);

    /** Keeps a job from running at its times. */
    void disable(String name);

    /** Begins a run now, even of a disabled job. Returns false if the job forbids an overlap and is running. */
    boolean runNow(String name);

    /** Returns a job, if one has that name. */
    Optional<CronJobInfo> info(String name);

    /** Returns all jobs, by name. */
    List<CronJobInfo> list();

    /** Returns the next runs of one job, as if it were enabled. The count is at most 10,000. */
    List<CronTick> preview(String name, int count);

    /** Returns the next runs of all enabled jobs, in order. The count is at most 10,000. */
    List<CronTick> preview(int count);
}
