package io.actorboot.durable.internal.jdbc;

import io.actorboot.spring.internal.config.JdbcSettings.SchemaInitialization;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ScriptException;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/** Creates the tables if that is allowed, and checks that they are there and of the right version. */
record Schema(Sql sql) {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final int VERSION = 1;
    private static final List<String> TABLES =
            List.of("actor_schema", "actor_state", "actor_outbox", "actor_reminder", "actor_parked", "actor_reply");

    /**
     * Nodes that create the tables at the same moment make each other's statements fail. Each failure means progress.
     */
    private static final int ATTEMPTS = 20;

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
                    "Durable actors cannot use their tables: " + problem,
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
                            "The tables of durable actors cannot be created: "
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
        for (String table : TABLES) {
            try {
                sql.executeOnce("select 1 from " + table + " where 1 = 0", row -> {});
            } catch (SQLException e) {
                if (SqlErrors.isOutage(e)) {
                    throw e;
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
