package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.internal.store.RowLock;
import io.actorboot.durable.internal.store.StateWrite;
import io.actorboot.durable.internal.store.Write;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks and updates the rows of many states in one statement. With nothing else to write, that is a whole commit. */
final class PostgresUpdate {

    /** A row that another transaction holds makes the statement fail soon, and the group then takes the general way. */
    private static final String SETTINGS =
            "select set_config('enable_seqscan', 'off', true) || set_config('enable_nestloop', 'off',"
                    + " true) || set_config('enable_mergejoin', 'off', true) || set_config('jit', 'off', true) ||"
                    + " set_config('lock_timeout', '200', true) is null";

    private static final String ONE_SETTINGS =
            "select set_config('enable_seqscan', 'off', true) || set_config('lock_timeout', '200', true) is null";

    /** The condition on the array makes the plan the same whatever the table's statistics say. */
    private static final String MANY = """
        update actor_state s
        set owner_mark = w.next_owner, revision = s.revision + 1, state = coalesce(w.state, s.state),
            state_version = case when w.state is null then s.state_version else w.version end
        from unnest(?::bigint[], ?::bigint[], ?::bigint[], ?::bigint[], ?::int[], ?::text[])
            w (id, owner, revision, next_owner, version, state)
        where s.id = any(?::bigint[]) and s.id = w.id and s.owner_mark = w.owner and w.revision in (s.revision, -1)
        returning s.id""";

    private static final String ONE = """
        update actor_state set owner_mark = ?, revision = revision + 1, state_version = ?, state = ?
        where id = ? and owner_mark = ? and revision = ? returning id""";

    private PostgresUpdate() {}

    /** Returns whether the writes only update states, each of another row that is not known to be locked. */
    static boolean covers(List<Write> writes) {
        Set<Long> rows = HashSet.newHashSet(writes.size());
        for (Write write : writes) {
            StateWrite state = write.state();
            if (state == null
                    || state.expected() == null
                    || !state.keepsRow()
                    || !write.changes().isEmpty()
                    || write.wasLocked()
                    || !rows.add(state.next().id())) {
                return false;
            }
        }
        return true;
    }

    /** Returns the ids of the rows that had the expected lock. */
    static Set<Long> run(Sql sql, List<StateWrite> writes) throws SQLException {
        Set<Long> updated = HashSet.newHashSet(writes.size());
        StateWrite only = writes.getFirst();
        if (writes.size() == 1 && only.json() != null) {
            RowLock expected = requireNonNull(only.expected());
            List<?> parameters = List.of(
                    only.next().owner(),
                    only.version(),
                    only.json(),
                    expected.id(),
                    expected.owner(),
                    expected.revision());
            sql.query(ONE_SETTINGS, ONE, parameters, row -> updated.add(row.getLong(1)));
        } else {
            sql.query(SETTINGS, MANY, arraysOf(writes), row -> updated.add(row.getLong(1)));
        }
        return updated;
    }

    private static List<?> arraysOf(List<StateWrite> writes) {
        long[] ids = new long[writes.size()];
        long[] owners = new long[ids.length];
        long[] revisions = new long[ids.length];
        long[] nextOwners = new long[ids.length];
        int[] versions = new int[ids.length];
        @Nullable String[] states = new String[ids.length];
        for (int i = 0; i < ids.length; i++) {
            StateWrite write = writes.get(i);
            RowLock expected = requireNonNull(write.expected());
            ids[i] = expected.id();
            owners[i] = expected.owner();
            revisions[i] = expected.revision();
            nextOwners[i] = write.next().owner();
            versions[i] = write.version();
            states[i] = write.json();
        }
        return List.<Object>of(ids, owners, revisions, nextOwners, versions, states, ids);
    }
}
