package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/**
 * One page of processes.
 *
 * @param total how many processes match
 * @param absent the matching components and supervisors that have no process
 * @param elsewhere the keys that the search may mean, and whose shards other nodes own
 */
public record ProcessListing(long total, List<Line> processes, List<AbsentLine> absent, List<RemoteKey> elsewhere)
        implements OperationResponseBody {

    /** A key, and the node that owns its shard. The key need not have a process there. */
    public record RemoteKey(String name, String key, String node) {}

    /** The children of a pool or a keyed actor. */
    public record Children(
            int count, int busy, long restarts, @Nullable String component, List<Line> busiest) {

        static @Nullable Children of(ProcessInfo process) {
            return process.children()
                    .map(children -> new Children(
                            children.count(),
                            children.busy(),
                            children.restarts(),
                            children.component(),
                            children.busiest().stream().map(Line::of).toList()))
                    .orElse(null);
        }
    }

    /** One process. The state and the figures of a pool or a keyed actor include its children. */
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
            @Nullable String application,
            @Nullable String owner,
            @Nullable Children children) {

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
                    process.application(),
                    process.owner(),
                    Children.of(process));
        }
    }
}
