package io.actorboot.cron;

/**
 * Tells a cron job's {@linkplain CronJob#withFallback fallback process} that a run of the job has failed.
 *
 * @param tick the run that failed
 * @param cause the exception that the run threw, or an exception that says why the run could not take place
 */
public record CronFailure(CronTick tick, Throwable cause) {}
