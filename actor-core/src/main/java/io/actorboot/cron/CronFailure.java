package io.actorboot.cron;

/**
 * Tells a job's {@linkplain CronJob#withFallback fallback} that a run has failed.
 *
 * @param tick the run
 * @param cause what was thrown, or why the run could not take place
 */
public record CronFailure(CronTick tick, Throwable cause) {}
