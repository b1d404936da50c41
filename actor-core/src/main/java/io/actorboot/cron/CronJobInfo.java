package io.actorboot.cron;

import java.time.ZonedDateTime;
import java.util.Optional;

/** A job at one moment. Only the runtime implements this interface. */
public interface CronJobInfo {

    /** Returns the job as it was added. */
    CronJob job();

    /** Returns whether it runs at its times. */
    boolean enabled();

    /** Returns how many of its runs are under way. */
    int running();

    /** Returns when it runs next, if it is enabled. */
    Optional<ZonedDateTime> nextRun();

    /** Returns the time of the run that began last, if one has. */
    Optional<ZonedDateTime> lastRun();

    /** Returns the failure of the run that ended last, if that failed. */
    Optional<CronFailure> lastFailure();
}
