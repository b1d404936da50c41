package io.actorboot.benchmarks;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.time.Duration;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** One-time tasks of db-scheduler, set up as its manual advises for high throughput on PostgreSQL. */
final class DbSchedulerLoad implements ReminderLoad.Scheduler {

    private final JdbcTemplate jdbc;

    DbSchedulerLoad(String url) {
        DataSource pool = Bank.pool(url);
        jdbc = new JdbcTemplate(pool);
        jdbc.execute("""
        create table scheduled_tasks (
            task_name text not null, task_instance text not null, task_data bytea,
            execution_time timestamptz not null, picked boolean not null, picked_by text,
            last_success timestamptz, last_failure timestamptz, consecutive_failures int,
            last_heartbeat timestamptz, version bigint not null, priority smallint,
            primary key (task_name, task_instance));
        create index on scheduled_tasks (execution_time);
        create index on scheduled_tasks (last_heartbeat)
        """);
        var task = Tasks.oneTime("due")
                .execute((instance, context) ->
                        ReminderLoad.fired(context.getExecution().executionTime.toEpochMilli()));
        Scheduler.create(pool, task)
                .threads(50)
                .pollingInterval(Duration.ofMillis(400))
                .pollUsingLockAndFetch(1, 4)
                .build()
                .start();
    }

    @Override
    public void insert(String prefix, int count, long firstDue, double millisApart) {
        jdbc.update("""
        insert into scheduled_tasks (task_name, task_instance, execution_time, picked, version)
        select 'due', ? || n, to_timestamp((? + n * ?) / 1000.0), false, 1 from generate_series(0, ? - 1) n
        """, prefix, firstDue, millisApart, count);
    }

    @Override
    public long dueBefore(long time) {
        return Bank.number(
                jdbc, "select count(*) from scheduled_tasks where execution_time < to_timestamp(" + time / 1_000 + ")");
    }
}
