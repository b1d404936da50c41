package io.actorboot.durable.internal.jdbc;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What differs between the databases. */
enum Dialect {
    POSTGRESQL("postgresql") {
        @Override
        String upsertReminder(String columns, String values) {
            return "insert into actor_reminder (" + columns + ") values (" + values
                    + ") on conflict (namespace, target, actor_key, name) do update set "
                    + assignments(columns, "excluded.%s");
        }

        @Override
        String plannerSettings() {
            return "select set_config('enable_seqscan', 'off', true) || set_config('enable_bitmapscan', 'off',"
                    + " true) || set_config('enable_sort', 'off', true) || set_config('jit', 'off', true) is null";
        }
    },
    MARIADB("mariadb") {
        @Override
        String upsertReminder(String columns, String values) {
            return "insert into actor_reminder (" + columns + ") values (" + values + ") on duplicate key update "
                    + assignments(columns, "values(%s)");
        }
    },
    H2("h2") {
        @Override
        String upsertReminder(String columns, String values) {
            return "merge into actor_reminder (" + columns + ") key (namespace, target, actor_key, name) values ("
                    + values + ")";
        }
    };

    /** The place of the script that creates the tables, on the class path. */
    final String script;

    Dialect(String folder) {
        this.script = "io/actorboot/durable/schema/" + folder + "/R__actor_boot_1.sql";
    }

    static Dialect of(String product) {
        return switch (product) {
            case "PostgreSQL" -> POSTGRESQL;
            case "MariaDB", "MySQL" -> MARIADB;
            case "H2" -> H2;
            default ->
                throw new ActorSetupException(
                        "Durable actors cannot run on " + product + ".",
                        "Use PostgreSQL, MariaDB or H2. If another DataSource has one of these, mark it"
                                + " @ActorDataSource.");
        };
    }

    abstract String upsertReminder(String columns, String values);

    /**
     * Returns a statement that makes the statements after it use their indexes, or an empty string.
     *
     * <p>The statistics of a queue's table are nearly always wrong, and a plan is cached. A plan that was made while a
     * table was empty would scan the table when it has a million rows. The settings last until the transaction
     * ends.
     */
    String plannerSettings() {
        return "";
    }

    /**
     * Returns an expression that makes the database end this transaction if the node stands still in it, or a constant.
     * A frozen node would otherwise keep its rows locked against the nodes that have taken over its keys.
     */
    String idleLimit() {
        return this == POSTGRESQL ? "set_config('idle_in_transaction_session_timeout', '5s', true)" : "0";
    }

    /**
     * Returns the clause that reads rows in the order of an index. H2 sorts the rows unless the clause names all the
     * leading columns of the index. MariaDB sorts them if it names a text column that the query compares with one
     * value.
     *
     * @param fixed the leading columns that the query compares with one value
     */
    String orderBy(String fixed, String others) {
        return " order by " + (this == H2 ? fixed + ", " : "") + others;
    }

    /** Returns what makes a query use the index, after its table's name. Only MariaDB needs that and allows it. */
    String forceIndex(String index) {
        return this == MARIADB ? " force index (" + index + ")" : "";
    }

    /**
     * Returns the statement that gives a worker's connection short limits for locks, or takes them away again. It is
     * empty unless the database has no such settings for one transaction. Only MariaDB reads the comment, and MySQL
     * does not.
     */
    String sessionSettings(boolean isBorrowed) {
        return this != MARIADB
                ? ""
                : "set session innodb_lock_wait_timeout = %s /*M! , idle_write_transaction_timeout = %s */"
                        .formatted(isBorrowed ? "1" : "default", isBorrowed ? "5" : "default");
    }

    /** Returns the statement that begins a transaction of the workers, or an empty string. */
    String transactionSettings() {
        return this == POSTGRESQL
                ? plannerSettings() + ", set_config('lock_timeout', '200', true), " + idleLimit()
                : "";
    }

    static String assignments(String columns, String valueFormat) {
        return Stream.of(columns.split(", "))
                .map(column -> column + " = " + valueFormat.replace("%s", column))
                .collect(Collectors.joining(", "));
    }
}
