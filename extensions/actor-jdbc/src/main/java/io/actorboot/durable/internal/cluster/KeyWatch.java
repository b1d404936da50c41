package io.actorboot.durable.internal.cluster;

import io.actorboot.durable.internal.cluster.ClusterTables.Configuration;
import io.actorboot.durable.internal.cluster.ClusterTables.KeyRow;
import io.actorboot.durable.internal.cluster.ClusterTables.Poll;
import io.actorboot.durable.internal.cluster.ClusterTables.Version;
import io.actorboot.spi.cluster.Store;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells a listener of the changes to a cluster's keys and to the configuration. One thread uses it.
 *
 * <p>The watch reads the changes that follow its version. If the database no longer has that version, the node has been
 * away for too long, or the database has lost commits. The watch then reads all keys, and reports the difference.
 */
final class KeyWatch {

    private final ClusterTables tables;
    private final List<String> prefixes;
    private final Consumer<List<Store.Change>> listener;

    private Map<String, Store.Entry> entries = new TreeMap<>();
    private @Nullable Version version;
    private Configuration configuration = new Configuration("", Map.of());

    KeyWatch(ClusterTables tables, List<String> prefixes, Consumer<List<Store.Change>> listener) {
        this.tables = tables;
        this.prefixes = prefixes;
        this.listener = listener;
    }

    /** Catches up with what the poll has found. Returns whether the keys had changed. */
    boolean update(Connection connection, Poll poll) throws SQLException {
        if (!poll.configurationHash().equals(configuration.hash())) {
            Configuration present = ClusterTables.configuration(connection);
            tell(Store.Change.between(configuration.items(), present.items()));
            configuration = present;
        }
        Version known = version;
        if (poll.version().equals(known)) {
            return false;
        }
        if (known == null || !readChanges(connection, known)) {
            readAllKeys(connection);
        }
        return true;
    }

    /** Returns false if the changes that the database has do not continue from the known version. */
    private boolean readChanges(Connection connection, Version known) throws SQLException {
        List<KeyRow> rows = tables.changesFrom(connection, known.revision());
        Version first = rows.isEmpty() ? null : rows.getFirst().version();
        if (first == null || !(first.equals(known) || (known.equals(Version.EMPTY) && first.revision() == 1))) {
            return false;
        }
        List<Store.Change> changes = rows.stream()
                .filter(row -> !row.version().equals(known))
                .map(KeyRow::change)
                .toList();
        // The listener is told first, so that the copy never has a change that the listener has missed.
        tell(changes);
        changes.forEach(change -> entries.compute(change.key(), (key, before) -> change.entry()));
        version = rows.getLast().version();
        return true;
    }

    private void readAllKeys(Connection connection) throws SQLException {
        List<KeyRow> rows = tables.keys(connection);
        Map<String, Store.Entry> present = new TreeMap<>();
        rows.forEach(row ->
                present.compute(row.change().key(), (key, none) -> row.change().entry()));
        tell(Store.Change.between(entries, present));
        entries = present;
        version = rows.isEmpty() ? Version.EMPTY : rows.getFirst().version();
    }

    private void tell(List<Store.Change> changes) {
        listener.accept(changes.stream()
                .filter(change -> prefixes.stream().anyMatch(change.key()::startsWith))
                .toList());
    }
}
