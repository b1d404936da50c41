package io.actorboot.cron;

import io.actorboot.NameTakenException;
import java.util.List;
import java.util.Optional;

/**
 * Adds, removes and controls the cron jobs of a node. A run is one execution of a job. After the node has begun to
 * close, no further run begins.
 *
 * <p>If no job has the given name, a method throws {@link IllegalArgumentException}, unless its description says
 * otherwise. All methods are thread-safe, and no method blocks.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Cron {

    /**
     * Adds a job.
     *
     * @throws NameTakenException if a job with the same name already exists
     * @throws IllegalArgumentException if the job would never run, because no date matches its schedule
     */
    void add(CronJob job);

    /** Removes a job. Runs that have already begun continue. Returns false if no job has the given name. */
    boolean remove(String name);

    /** Lets a disabled job run on its schedule again. The runs that the job missed while disabled are skipped. */
    void enable(String name);

    /** Stops a job from running on its schedule, until you {@linkplain #enable enable} the job again. */
    void disable(String name);

    /**
     * Begins a run of a job at once, even if the job is disabled. Returns false if the job is already running and does
     * not allow {@linkplain CronJob#withOverlap overlapping runs}.
     */
    boolean runNow(String name);

    /** Returns a snapshot of the job with the given name, or empty if there is no such job. */
    Optional<CronJobInfo> info(String name);

    /** Returns a snapshot of each job, sorted by name. */
    List<CronJobInfo> list();

    /**
     * Returns the next runs of one job. A disabled job is treated as if it were enabled. The count must be at most
     * 10,000.
     */
    List<CronTick> preview(String name, int count);

    /** Returns the next runs of all enabled jobs, sorted by time. The count must be at most 10,000. */
    List<CronTick> preview(int count);
}
