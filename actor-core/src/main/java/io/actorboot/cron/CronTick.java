package io.actorboot.cron;

import java.time.ZonedDateTime;

/**
 * Identifies one run of a cron job. A job that {@linkplain CronJob#sending sends messages} sends this record.
 *
 * @param job the job's name
 * @param time when the run was due, in the job's time zone
 */
public record CronTick(String job, ZonedDateTime time) {}
