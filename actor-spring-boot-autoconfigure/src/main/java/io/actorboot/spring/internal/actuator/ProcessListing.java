package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** One page of processes. The total counts all matching processes. */
public record ProcessListing(long total, List<Line> processes) implements OperationResponseBody {

    /** One process. */
    public record Line(
            String pid,
            @Nullable String name,
            @Nullable String key,
            String component,
            String actorClass,
            ProcessState state,
            int mailbox,
            long messages,
            long sent,
            long runningMillis,
            long elapsedMillis,
            int restarts,
            boolean stalled,
            long callbackMillis,
            boolean meta,
            boolean supervises,
            @Nullable String application) {

        static Line of(ProcessInfo process) {
            return new Line(
                    process.ref().toString(),
                    process.name(),
                    process.key(),
                    process.component(),
                    process.actorClass().getName(),
                    process.state(),
                    process.mailboxSize(),
                    process.messages(),
                    process.sent(),
                    TimeUnit.NANOSECONDS.toMillis(process.runningNanos()),
                    process.elapsed().toMillis(),
                    process.restarts(),
                    process.isStalled(),
                    TimeUnit.NANOSECONDS.toMillis(process.callbackNanos()),
                    process.isMeta(),
                    process.supervises(),
                    process.application());
        }
    }
}
