package io.actorboot.durable.internal.cluster;

import static io.actorboot.durable.internal.cluster.SqlText.literal;

import io.actorboot.ActorException;
import io.actorboot.spi.cluster.Store;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * The statements on the rows of one cluster.
 *
 * <p>Each method sends its whole transaction as one message, which the server runs and commits without waiting for the
 * node again. So a node that freezes, or is cut off, never holds a lock.
 *
 * <ol>
 *   <li>Whatever changes a key or deletes a lease first locks the cluster's row, and raises the revision there. So
 *       revisions become visible in order, and no key is written under a lease that is being deleted.
 *   <li>A renewal locks only its own lease. Other nodes lock that row only to delete it.
 * </ol>
 */
final class ClusterTables {

    /** The rights that the store needs, by table. */
    static final Map<String, List<String>> RIGHTS = new TreeMap<>(Map.of(
            "actor_cluster", List.of("select", "insert", "update"),
            "actor_cluster_lease", List.of("select", "insert", "update", "delete"),
            "actor_cluster_key", List.of("select", "insert", "update", "delete"),
            "actor_cluster_change", List.of("select", "insert", "delete"),
            "actor_cluster_config", List.of("select")));

    /** A node that is further behind reads all keys. */
    static final int KEPT_REVISIONS = 500;

    /** The application's defaults must not apply. A standby refuses "read write", so a node leaves it at once. */
    private static final String SETTINGS = """
            set transaction isolation level read committed, read write;
            select set_config('lock_timeout', '500ms', true), set_config('jit', 'off', true),
                case when current_setting('synchronous_commit') in ('off', 'local')
                    then set_config('synchronous_commit', 'on', true) end;
            """;

    private static final String CONFIG_HASH =
            "(select coalesce(sum(hashtextextended(name || '=' || value, 0)), 0)::text from actor_cluster_config)";

    private final String cluster;

    ClusterTables(String cluster) {
        this.cluster = literal(cluster);
    }

    /** Returns the rights that the connection's user lacks, as statements that would grant them. */
    static List<String> missingGrants(Connection connection) throws SQLException {
        List<String> needed = new ArrayList<>();
        RIGHTS.forEach((table, rights) -> rights.forEach(right -> needed.add("('" + table + "', '" + right + "')")));
        return run(connection, """
                select format('grant %%s on %%s to %%I;', string_agg(privilege, ', '), name, current_user)
                from (values %s) needed (name, privilege) where not has_table_privilege(name, privilege)
                group by name order by name
                """.formatted(String.join(", ", needed)), row -> row.getString(1));
    }

    /** Returns the id of a new lease. It is random, so that a restored database gives out no id twice. */
    long grant(Connection connection, String node, Duration timeToLive) throws SQLException {
        String insert =
                "insert into actor_cluster_lease (id, cluster, node, ttl_millis, renewals) values (" + randomId() + ", "
                        + cluster + ", " + literal(node) + ", " + timeToLive.toMillis() + ", 0) returning id";
        return run(connection, insert, row -> row.getLong(1)).getFirst();
    }

    boolean renew(Connection connection, long lease) throws SQLException {
        String update = "update actor_cluster_lease set renewals = renewals + 1 where id = " + lease + " returning id";
        return !run(connection, update, row -> true).isEmpty(); // (2)
    }

    boolean revoke(Connection connection, long lease) throws SQLException {
        return endLease(connection, "id = " + lease + " for update");
    }

    /** Ends a lease unless it has been renewed since it was seen, or is being renewed. */
    boolean expire(Connection connection, LeaseRow seen) throws SQLException {
        return endLease(
                connection, "id = " + seen.id() + " and renewals = " + seen.renewals() + " for update skip locked");
    }

    private boolean endLease(Connection connection, String selection) throws SQLException {
        String changes = """
                ended as (delete from actor_cluster_lease
                    where id in (select id from actor_cluster_lease where %s) returning id),
                changes as (select row_number() over (order by name) as position, name, null::text as value, 0 as lease
                    from actor_cluster_key where cluster = %s and lease in (select id from ended))
                """.formatted(selection, cluster);
        return !run(connection, applying(changes, "select from ended"), row -> true)
                .isEmpty();
    }

    /** See {@link Store#commit}. */
    boolean commit(Connection connection, List<Store.Write> writes) throws SQLException {
        StringJoiner values = new StringJoiner(", ");
        for (int i = 0; i < writes.size(); i++) {
            Store.Write write = writes.get(i);
            String value = write.value();
            values.add("(" + i + ", " + literal(write.key()) + ", " + write.expected() + ", "
                    + (value == null ? "null" : literal(value)) + "::text, " + write.lease() + ")");
        }
        String changes = """
                wanted (position, name, expected, value, lease) as (values %s),
                checked as (select
                    bool_and(expected = coalesce((select modified from actor_cluster_key
                        where cluster = %s and name = wanted.name), 0)) as matches,
                    bool_and(lease = 0 or exists (select from actor_cluster_lease where id = wanted.lease)) as leased
                    from wanted),
                changes as (select position, name, value, lease from wanted, checked where matches and leased)
                """.formatted(values, cluster);
        return run(connection, applying(changes, "select matches, leased from checked"), row -> {
                    if (row.getBoolean("matches") && !row.getBoolean("leased")) {
                        throw new ActorException("the lease is gone");
                    }
                    return row.getBoolean("matches");
                })
                .getFirst();
    }

    /**
     * Returns a transaction that applies the rows of {@code changes} as one revision. Its first statement takes the
     * lock, so that its second statement sees all earlier revisions (1).
     */
    private String applying(String changes, String result) {
        return """
                insert into actor_cluster (cluster, revision, commit_id) values (%1$s, 0, 0)
                    on conflict (cluster) do update set revision = 0 where false;
                with %2$s,
                head as (update actor_cluster set revision = revision + 1, commit_id = %3$s
                    where cluster = %1$s and exists (select from changes) returning revision, commit_id),
                deleted as (delete from actor_cluster_key
                    where cluster = %1$s and name in (select name from changes where value is null)),
                written as (insert into actor_cluster_key (cluster, name, value, lease, created, modified)
                    select %1$s, name, value, lease, revision, revision from changes, head where value is not null
                    on conflict (cluster, name) do update
                    set value = excluded.value, lease = excluded.lease, modified = excluded.modified
                    returning name, created),
                logged as (insert into actor_cluster_change
                    (cluster, revision, position, commit_id, name, value, lease, created)
                    select %1$s, revision, position, commit_id, name, value, lease, coalesce(created, 0)
                    from head, changes left join written using (name)),
                trimmed as (delete from actor_cluster_change
                    where cluster = %1$s and revision <= (select revision - %4$s from head))
                %5$s
                """.formatted(cluster, changes, randomId(), KEPT_REVISIONS, result);
    }

    /** Reads whether anything has changed. This is the one statement that a node at rest repeats, besides renewing. */
    Poll poll(Connection connection, boolean withLeases) throws SQLException {
        String query = """
                select revision, commit_id, %1$s, (select string_agg(id || ' ' || renewals || ' ' || ttl_millis, ',')
                    from actor_cluster_lease where cluster = %2$s and %3$s)
                from (select) always left join actor_cluster on cluster = %2$s
                """.formatted(CONFIG_HASH, cluster, withLeases);
        return run(connection, query, row -> new Poll(versionOf(row), row.getString(3), leasesOf(row.getString(4))))
                .getFirst();
    }

    private static List<LeaseRow> leasesOf(@Nullable String list) {
        return Stream.of(StringUtils.commaDelimitedListToStringArray(list))
                .map(lease -> Stream.of(lease.split(" ", 3)).map(Long::valueOf).toList())
                .map(numbers -> new LeaseRow(numbers.get(0), numbers.get(1), Duration.ofMillis(numbers.get(2))))
                .toList();
    }

    /** Returns the changes that are still kept of this revision and of all later revisions, in order. */
    List<KeyRow> changesFrom(Connection connection, long revision) throws SQLException {
        String query = "select revision, commit_id, name, value, lease, created, revision from actor_cluster_change"
                + " where cluster = " + cluster + " and revision >= " + revision + " order by revision, position";
        return run(connection, query, ClusterTables::keyRowOf);
    }

    /** Returns all keys, each with the cluster's present version. If there is no key, one row has an empty name. */
    List<KeyRow> keys(Connection connection) throws SQLException {
        String query = "select revision, commit_id, coalesce(name, ''), value, lease, created, modified"
                + " from actor_cluster left join actor_cluster_key using (cluster) where cluster = " + cluster;
        return run(connection, query, ClusterTables::keyRowOf);
    }

    /** Returns the items of all clusters, as keys without revisions. */
    static Configuration configuration(Connection connection) throws SQLException {
        Map<String, Store.Entry> items = new TreeMap<>();
        String query = "select " + CONFIG_HASH + ", name, value from (select) always"
                + " left join actor_cluster_config on true";
        List<String> hashes = run(connection, query, row -> {
            if (row.getString(2) != null) {
                items.put(row.getString(2), new Store.Entry(row.getString(3), 0, 0, 0));
            }
            return row.getString(1);
        });
        return new Configuration(hashes.getFirst(), items);
    }

    private static Version versionOf(ResultSet row) throws SQLException {
        return new Version(row.getLong(1), row.getLong(2));
    }

    private static KeyRow keyRowOf(ResultSet row) throws SQLException {
        String value = row.getString(4);
        Store.Entry entry = value == null
                ? null
                : new Store.Entry(SqlText.restore(value), row.getLong(5), row.getLong(6), row.getLong(7));
        return new KeyRow(versionOf(row), new Store.Change(SqlText.restore(row.getString(3)), entry));
    }

    private static long randomId() {
        return (UUID.randomUUID().getLeastSignificantBits() & Long.MAX_VALUE) | 1;
    }

    /** Runs the statements as one transaction, and returns the rows of the last statement. */
    private static <R> List<R> run(Connection connection, String statements, RowReader<R> reader) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            ResultSet last = null;
            for (boolean hasRows = statement.execute(SETTINGS + statements);
                    hasRows || statement.getUpdateCount() >= 0;
                    hasRows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
                last = hasRows ? statement.getResultSet() : last;
            }
            List<R> rows = new ArrayList<>();
            while (last != null && last.next()) {
                rows.add(reader.read(last));
            }
            return rows;
        }
    }

    private interface RowReader<R> {
        R read(ResultSet row) throws SQLException;
    }

    /** One commit of a cluster. Two commits have the same revision only if the database has lost the first. */
    record Version(long revision, long commitId) {

        /** The version of a cluster that has never had a key. */
        static final Version EMPTY = new Version(0, 0);
    }

    record LeaseRow(long id, long renewals, Duration timeToLive) {}

    record KeyRow(Version version, Store.Change change) {}

    record Poll(Version version, String configurationHash, List<LeaseRow> leases) {}

    record Configuration(String hash, Map<String, Store.Entry> items) {}
}
