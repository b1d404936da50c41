package io.actorboot.durable.internal.jdbc;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements on one connection.
 *
 * @param connection the connection
 * @param dialect its database
 * @param namespace the namespace of all rows
 * @param isOwn false if the connection belongs to the application's transaction, whose settings must not be changed
 */
record Sql(Connection connection, Dialect dialect, String namespace, boolean isOwn) {

    /** Few sizes of a union mean few statements for the driver and the database to prepare. */
    private static final int[] UNION_SIZES = {64, 16, 4, 1};

    /** Runs a query with the settings that make it use its index. */
    void query(String sql, List<?> parameters, RowHandler handler) throws SQLException {
        boolean hasSettings = isOwn && !dialect.plannerSettings().isEmpty() && connection.getAutoCommit();
        query(hasSettings ? dialect.plannerSettings() : "", sql, parameters, handler);
    }

    /** The two statements take one round trip, and are one transaction. */
    void query(String settings, String sql, List<?> parameters, RowHandler handler) throws SQLException {
        try (PreparedStatement statement =
                connection.prepareStatement(settings.isEmpty() ? sql : settings + ";" + sql)) {
            bind(statement, parameters);
            statement.execute();
            if (!settings.isEmpty()) {
                statement.getMoreResults();
            }
            try (ResultSet rows = statement.getResultSet()) {
                while (rows.next()) {
                    handler.accept(rows);
                }
            }
        }
    }

    <R> List<R> list(String sql, List<?> parameters, RowReader<R> reader) throws SQLException {
        List<R> rows = new ArrayList<>();
        query(sql, parameters, row -> rows.add(reader.read(row)));
        return rows;
    }

    /**
     * Runs many queries with the same columns as one, and returns the rows of each. Their first column is added here,
     * so each {@link Select} begins with its second column.
     */
    <R> List<List<R>> union(List<Select> selects, RowReader<R> reader) throws SQLException {
        List<List<R>> results = new ArrayList<>();
        StringJoiner sql = new StringJoiner(" union all ");
        List<@Nullable Object> parameters = new ArrayList<>();
        for (Select select : selects) {
            sql.add("(select " + results.size() + " as part, " + select.sql() + ")");
            parameters.addAll(select.parameters());
            results.add(new ArrayList<>());
        }
        query(sql.toString(), parameters, row -> results.get(row.getInt(1)).add(reader.read(row)));
        return results;
    }

    /** Finds one row or none for each id. A union of such lookups uses the whole index on every database. */
    <I, R> List<@Nullable R> lookUp(List<I> ids, String select, Function<I, List<?>> parameters, RowReader<R> reader)
            throws SQLException {
        List<@Nullable R> found = new ArrayList<>();
        for (int size : UNION_SIZES) {
            while (ids.size() - found.size() >= size) {
                List<Select> selects = ids.subList(found.size(), found.size() + size).stream()
                        .map(id -> new Select(select, parameters.apply(id)))
                        .toList();
                union(selects, reader).forEach(rows -> found.add(rows.isEmpty() ? null : rows.getFirst()));
            }
        }
        return found;
    }

    int update(String sql, List<?> parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, parameters);
            return statement.executeUpdate();
        }
    }

    <T> void batch(String sql, Collection<T> items, Function<T, List<?>> parameters) throws SQLException {
        if (items.isEmpty()) {
            return;
        }
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (T item : items) {
                bind(statement, parameters.apply(item));
                statement.addBatch();
            }
            statement.executeBatch();
        }
    }

    /** Runs a statement that is not prepared, because its text has a list of ids and so never comes again. */
    void executeOnce(String sql, RowHandler handler) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            if (statement.execute(sql)) {
                try (ResultSet rows = statement.getResultSet()) {
                    while (rows.next()) {
                        handler.accept(rows);
                    }
                }
            }
        }
    }

    static String listOf(Collection<Long> ids) {
        return ids.stream().map(String::valueOf).collect(Collectors.joining(",", "(", ")"));
    }

    /** Returns a list of parameters, of which some may be null. */
    static List<?> values(@Nullable Object... values) {
        return Arrays.asList(values);
    }

    private static void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
        for (int i = 0; i < parameters.size(); i++) {
            if (parameters.get(i) == null) {
                statement.setNull(i + 1, java.sql.Types.VARCHAR);
            } else {
                statement.setObject(i + 1, parameters.get(i));
            }
        }
    }

    /** A query without the word {@code select}. */
    record Select(String sql, List<?> parameters) {}

    interface RowHandler {
        void accept(ResultSet row) throws SQLException;
    }

    interface RowReader<R> {
        R read(ResultSet row) throws SQLException;
    }

    interface Work<T> {
        T run() throws SQLException;
    }
}
