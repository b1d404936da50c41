package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.ExitStatus;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronJobInfo;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The cron jobs in order of name, up to a limit, and the next runs among all jobs. */
public record CronListing(long total, List<Line> jobs, List<Run> coming) implements OperationResponseBody {

    private static final int MAX_LISTED = 1_000;
    private static final int MAX_NEXT_RUNS = 20;

    static CronListing of(ActorNode node) {
        List<CronJobInfo> all = node.cron().list();
        return new CronListing(
                all.size(),
                all.stream().limit(MAX_LISTED).map(CronListing::lineOf).toList(),
                node.cron().preview(MAX_NEXT_RUNS).stream()
                        .map(tick -> new Run(tick.job(), tick.time().toInstant()))
                        .toList());
    }

    private static Line lineOf(CronJobInfo info) {
        CronJob job = info.job();
        return new Line(
                job.name(),
                job.schedule().toString(),
                job.zone().getId(),
                info.enabled(),
                info.running(),
                info.nextRun().map(ZonedDateTime::toInstant).orElse(null),
                info.lastRun().map(ZonedDateTime::toInstant).orElse(null),
                FailureReport.of(info.lastFailure()
                        .map(error -> ExitStatus.failure(error.cause()))
                        .orElse(null)));
    }

    /** One job. */
    public record Line(
            String name,
            String schedule,
            String zone,
            boolean enabled,
            int running,
            @Nullable Instant nextRun,
            @Nullable Instant lastRun,
            @Nullable FailureReport lastFailure) {}

    /** A future run of a job. */
    public record Run(String job, Instant time) {}
}
