package io.actorboot.cron;

/** Code that a job runs. */
@FunctionalInterface
public interface CronTask {

    /** Runs in a process of its own, and so may block. Whatever it throws fails this run only. */
    void run(CronTick tick) throws Exception;
}
