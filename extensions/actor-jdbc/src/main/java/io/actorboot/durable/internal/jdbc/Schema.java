package io.actorboot.durable.internal.jdbc;

import io.actorboot.spring.internal.config.JdbcSettings.SchemaInitialization;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ScriptException;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/** Creates the tables if that is allowed, and checks that they are there and of the right version. */
public final class Schema {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final int VERSION = 1;
    private static final List<String> TABLES =
            List.of("actor_schema", "actor_state", "actor_outbox", "actor_reminder", "actor_parked", "actor_reply");

    /**
     * Nodes that create the tables at the same moment make each other's statements fail. Each failure means progress.
     */
    private static final int ATTEMPTS = 20;

    private static final String NO_RIGHT = "42501";

    private final Sql sql;
    private final String user;
    private final Collection<String> tables;

    Schema(Sql sql) {
        this(sql, "Durable actors", TABLES);
    }

    private Schema(Sql sql, String user, Collection<String> tables) {
        this.sql = sql;
        this.user = user;
        this.tables = tables;
    }

    /** Prepares further tables of the same script. Errors begin with {@code user}, which says who needs the tables. */
    public static void prepareOnPostgres(
            Connection connection, String user, Collection<String> tables, SchemaInitialization mode)
            throws SQLException {
        List<String> all =
                Stream.concat(tables.stream(), Stream.of("actor_schema")).toList();
        new Schema(new Sql(connection, Dialect.POSTGRESQL, "", false), user, all).prepare(mode);
    }

    void prepare(SchemaInitialization mode) throws SQLException {
        String url = String.valueOf(sql.connection().getMetaData().getURL());
        boolean isEmbedded = sql.dialect() == Dialect.H2 && !url.matches("jdbc:h2:(tcp|ssl):.*");
        if (url.startsWith("jdbc:h2:mem:")) {
            LOG.warn("Durable actors use an in-memory database, so their state ends with this JVM. Set"
                    + " spring.datasource.url to keep it.");
        }
        if (isEmbedded && !url.startsWith("jdbc:h2:mem:")) {
            // By default, H2 answers a commit half a second before it writes the commit to its file.
            sql.executeOnce("set write_delay 0", row -> {});
        }
        if (mode == SchemaInitialization.ALWAYS || (mode == SchemaInitialization.EMBEDDED && isEmbedded)) {
            create();
        }
        String problem = problem();
        if (problem != null) {
            throw new ActorSetupException(
                    user + " cannot use the database: " + problem,
                    "Set actor.jdbc.initialize-schema=always, or run the script " + sql.dialect().script
                            + " from the jar actor-jdbc, by hand or with Flyway or Liquibase.");
        }
    }

    private void create() throws SQLException {
        for (int attempt = 1; problem() != null && attempt <= ATTEMPTS; attempt++) {
            try {
                ScriptUtils.executeSqlScript(
                        sql.connection(), new ClassPathResource(sql.dialect().script, Schema.class.getClassLoader()));
            } catch (ScriptException e) {
                if (attempt == ATTEMPTS) {
                    throw new ActorSetupException(
                            "The tables of actor-jdbc cannot be created: "
                                    + NestedExceptionUtils.getMostSpecificCause(e)
                                            .getMessage(),
                            "Give the database user the right to create tables, or have an administrator"
                                    + " run the script " + sql.dialect().script + " from the jar actor-jdbc.",
                            e);
                }
            }
        }
    }

    /** Returns what is missing, or null if nothing is. */
    private @Nullable String problem() throws SQLException {
        for (String table : tables) {
            try {
                sql.executeOnce("select 1 from " + table + " where 1 = 0", row -> {});
            } catch (SQLException e) {
                if (SqlErrors.isOutage(e)) {
                    throw e;
                }
                if (NO_RIGHT.equals(e.getSQLState())) {
                    throw new ActorSetupException(
                            user + " cannot use the database: " + e.getMessage(),
                            "Grant the database user select, insert, update and delete on the tables actor_*.",
                            e);
                }
                return "the table " + table + " is missing or cannot be read ("
                        + String.valueOf(e.getMessage()).lines().findFirst().orElse("") + ").";
            }
        }
        int version = highest("version");
        if (highest("oldest_usable_by") > VERSION) {
            throw new ActorSetupException(
                    "The tables of durable actors have version " + version
                            + ", but this release of Actor Boot knows only version " + VERSION + ".",
                    "Upgrade Actor Boot in this application.");
        }
        return version >= VERSION ? null : "the table actor_schema has no version.";
    }

    private int highest(String column) throws SQLException {
        return sql.list("select max(" + column + ") from actor_schema", List.of(), row -> row.getInt(1))
                .getFirst();
    }
}
