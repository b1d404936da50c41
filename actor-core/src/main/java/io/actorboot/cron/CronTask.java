package io.actorboot.cron;

/** The code that a cron job runs. Pass a task to {@link CronJob#running}. */
@FunctionalInterface
public interface CronTask {

    /**
     * Does the work of one run. This method runs in a process of its own, so it may block. If the method throws, only
     * this run fails.
     */
    void run(CronTick tick) throws Exception;
}
