package io.actorboot.cron;

import java.time.ZonedDateTime;
import java.util.Optional;

/** A snapshot of a cron job and its runs. Only the runtime implements this interface. */
public interface CronJobInfo {

    /** Returns the job as it was added. */
    CronJob job();

    /** Returns whether the job currently runs on its schedule. */
    boolean enabled();

    /** Returns how many runs of the job are in progress. */
    int running();

    /** Returns when the job runs next, or empty if the job is disabled. */
    Optional<ZonedDateTime> nextRun();

    /** Returns the time of the run that began most recently, or empty if the job has not run yet. */
    Optional<ZonedDateTime> lastRun();

    /** Returns the failure of the run that ended most recently, or empty if that run did not fail. */
    Optional<CronFailure> lastFailure();
}
