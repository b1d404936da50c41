package io.actorboot.cron;

import java.time.ZonedDateTime;

/**
 * One run of a job. It is the message that a job sends.
 *
 * @param job the job's name
 * @param time when the run was due, in the job's zone
 */
public record CronTick(String job, ZonedDateTime time) {}
