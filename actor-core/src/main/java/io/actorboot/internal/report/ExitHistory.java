package io.actorboot.internal.report;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.inspect.ActorHistory;
import java.lang.ref.SoftReference;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the restarts and the crashes of names and keys, so that their counts do not begin again with each process
 * or each supervisor. Safe on any thread.
 *
 * <p>The history is bounded: it forgets the name or the key that has gone longest without a change. Names and keys
 * have separate tables, so that many crashing keys do not push a name out.
 */
public final class ExitHistory {

    private static final int MAX_ENTRIES = 1_000;
    private static final int MAX_CRASHES = 5;

    private final Table names = new Table();
    private final Table keys = new Table();

    private Table tableFor(@Nullable String key) {
        return key == null ? names : keys;
    }

    /** Records the end of a process. */
    public void ended(String name, @Nullable String key, Instant time, Address process, ExitStatus status) {
        ExitStatus withoutCause = ExitStatus.of(status.kind(), Formatting.truncate(status.reason()), null);
        StoredExit exit = new StoredExit(time, process, withoutCause, new SoftReference<>(status.cause()));
        tableFor(key).change(new Id(name, key), before -> before.after(exit));
    }

    /**
     * Records that a supervisor or a keyed actor starts a process, and returns the restarts of its name or key. The
     * first start after a crash is a restart, even if the starter is new and does not know of the crash.
     *
     * @param known the restarts as the starter counts them
     */
    public Restarts started(String name, @Nullable String key, Restarts known) {
        Table table = tableFor(key);
        Id id = new Id(name, key);
        Entry entry = table.entries.get(id);
        StoredExit crash = entry == null ? null : entry.unansweredCrash();
        if (crash == null && known.after() == null) {
            return entry == null ? known : new Restarts(Math.max(known.count(), entry.restarts()), null);
        }
        Entry restarted = table.change(id, before -> before.restarted(known.count()));
        return new Restarts(
                restarted.restarts(),
                crash == null ? known.after() : crash.toEnding().status());
    }

    public Optional<ActorHistory> of(String name, @Nullable String key) {
        Id id = new Id(name, key);
        return Optional.ofNullable(tableFor(key).entries.get(id)).map(entry -> entry.toHistory(id));
    }

    /** Returns the histories with the latest crashes, newest first. */
    public List<ActorHistory> latestCrashed(int limit) {
        return Stream.of(names, keys)
                .flatMap(table -> table.entries.entrySet().stream())
                .filter(each -> each.getValue().crashes() > 0)
                .sorted(Comparator.comparing((Map.Entry<Id, Entry> each) ->
                                each.getValue().latestCrashes().getFirst().time())
                        .reversed())
                .limit(limit)
                .map(each -> each.getValue().toHistory(each.getKey()))
                .toList();
    }

    /**
     * The restarts of a process that is starting.
     *
     * @param count how many restarts its name or key has had
     * @param after how the process before it ended, if this start is a restart
     */
    public record Restarts(int count, @Nullable ExitStatus after) {}

    private record Id(String name, @Nullable String key) {}

    /** The cause is held softly, because an exception may refer to any amount of the application's data. */
    private record StoredExit(Instant time, Address process, ExitStatus status, SoftReference<Throwable> cause) {

        ActorHistory.Ending toEnding() {
            return new ActorHistory.Ending(time, process, ExitStatus.of(status.kind(), status.reason(), cause.get()));
        }
    }

    private record Entry(
            int restarts,
            int crashes,
            List<StoredExit> latestCrashes,
            @Nullable StoredExit lastExit,
            @Nullable StoredExit unansweredCrash) {

        static final Entry EMPTY = new Entry(0, 0, List.of(), null, null);

        Entry after(StoredExit exit) {
            if (exit.status().isNormal()) {
                return new Entry(restarts, crashes, latestCrashes, exit, null);
            }
            List<StoredExit> latest = Stream.concat(Stream.of(exit), latestCrashes.stream())
                    .limit(MAX_CRASHES)
                    .toList();
            return new Entry(restarts, crashes + 1, latest, exit, exit);
        }

        Entry restarted(int atLeast) {
            return new Entry(Math.max(restarts + 1, atLeast), crashes, latestCrashes, lastExit, null);
        }

        ActorHistory toHistory(Id id) {
            return new ActorHistory(
                    id.name(),
                    id.key(),
                    restarts,
                    crashes,
                    latestCrashes.stream().map(StoredExit::toEnding).toList(),
                    lastExit == null ? null : lastExit.toEnding());
        }
    }

    /** Readers take no lock, because every start of a key reads the table. */
    private static final class Table {

        final Map<Id, Entry> entries = new ConcurrentHashMap<>();
        private final SequencedSet<Id> oldestFirst = new LinkedHashSet<>();

        synchronized Entry change(Id id, UnaryOperator<Entry> change) {
            Entry changed = change.apply(entries.getOrDefault(id, Entry.EMPTY));
            oldestFirst.addLast(id);
            entries.put(id, changed);
            if (oldestFirst.size() > MAX_ENTRIES) {
                entries.remove(oldestFirst.removeFirst());
            }
            return changed;
        }
    }
}
