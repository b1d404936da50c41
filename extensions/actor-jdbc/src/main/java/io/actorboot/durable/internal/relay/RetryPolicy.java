package io.actorboot.durable.internal.relay;

import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.TimeSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;

/**
 * Decides when a stored message that has not been handled is tried again, and when it is parked. Safe on any thread.
 */
public final class RetryPolicy {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final long FIRST_CRASH_DELAY = 250;
    private static final long LONGEST_CRASH_DELAY = TimeUnit.MINUTES.toMillis(5);
    private static final long FIRST_PAUSE = 100;
    private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toMillis(5);
    private static final long LONGEST_UNKNOWN_PAUSE = TimeUnit.MINUTES.toMillis(1);
    private static final long UNKNOWN_FOR = TimeUnit.HOURS.toMillis(24);
    private static final int REMEMBERED_PAUSES = 10_000;

    private final int maxAttempts;
    private final TimeSource time;
    private final LogLimit warnings;

    /** The last pause of the messages that have most recently found no receiver. Guarded by this. */
    private final SequencedMap<Long, Pause> pauses = new LinkedHashMap<>();

    private long lastEviction;

    public RetryPolicy(int maxAttempts, TimeSource time) {
        this.maxAttempts = maxAttempts;
        this.time = time;
        this.warnings = new LogLimit(time, 10);
    }

    private long now() {
        return time.now().toEpochMilli();
    }

    List<Change> afterCrash(MessageRow row, Throwable crash) {
        int attempts = row.attempts() + 1;
        if (attempts >= maxAttempts) {
            return park(row, attempts, crash.toString());
        }
        long delay = Math.min(FIRST_CRASH_DELAY << Math.min(row.attempts(), 20), LONGEST_CRASH_DELAY);
        return List.of(new Change.Postpone(row, now() + delay, attempts, crash.toString()));
    }

    /** For a message that has not reached its handler, through no fault of its own. */
    List<Change> afterRefusal(MessageRow row, String reason) {
        long pause = nextPause(row.id(), LONGEST_PAUSE);
        if (pause == LONGEST_PAUSE
                && warnings.admitsOnce("refused " + row.target().name())) {
            LOG.warn(
                    "{} keeps failing to reach its handler, and later messages for that target wait. It is tried"
                            + " again every few seconds. The reason is: {}",
                    StringUtils.capitalize(row.toString()),
                    reason);
        }
        return List.of(new Change.Postpone(row, now() + pause, row.attempts(), reason));
    }

    /** For a message that this node does not understand, but a node of another version may. */
    List<Change> afterUnknown(MessageRow row, String reason) {
        if (now() - row.dueAt() >= UNKNOWN_FOR) {
            return park(row, row.attempts(), reason);
        }
        if (warnings.admitsOnce(row.payload().type())) {
            LOG.warn(
                    "This node cannot deliver {}: {}. It is kept for a node that can, and parked after 24 hours.",
                    row,
                    reason);
        }
        return List.of(
                new Change.Postpone(row, now() + nextPause(row.id(), LONGEST_UNKNOWN_PAUSE), row.attempts(), reason));
    }

    /** Returns the changes that park a message. A repeating reminder goes on. */
    public List<Change> park(MessageRow row, int attempts, String error) {
        if (warnings.admitsOnce("parked " + row)) {
            LOG.warn(
                    "{} is parked: {}. Retry or discard it through the actors endpoint, which needs"
                            + " management.endpoint.actors.access=unrestricted.",
                    StringUtils.capitalize(row.toString()),
                    error);
        }
        List<Change> changes = new ArrayList<>(row.completion(now()));
        changes.add(new Change.Park(row, now(), attempts, error));
        return changes;
    }

    private synchronized long nextPause(long id, long longest) {
        Pause last = pauses.remove(id);
        // If so many wait that this one may have been forgotten, they all wait long.
        long pause = last != null
                ? Math.min(2 * last.millis(), longest)
                : pauses.size() >= REMEMBERED_PAUSES && now() - lastEviction < longest ? longest : FIRST_PAUSE;
        pauses.put(id, new Pause(pause, now() + pause));
        // A message whose pause has long been over has been handled since, so forgetting it says nothing.
        if (pauses.size() > REMEMBERED_PAUSES
                && now() - pauses.pollFirstEntry().getValue().end() < LONGEST_PAUSE) {
            lastEviction = now();
        }
        return pause;
    }

    private record Pause(long millis, long end) {}
}
