package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Measures the load that a cluster at rest puts on PostgreSQL, and how soon its nodes learn of a change. The nodes
 * share this JVM, and each has a sharded keyed actor.
 */
final class DatabaseLoad {

    static final Duration LEASE = Duration.ofSeconds(10);

    private final LocalPostgres postgres;
    private final String url;
    private final JdbcTemplate jdbc;
    private final List<ActorNode> nodes = new ArrayList<>();

    DatabaseLoad(LocalPostgres postgres) {
        this.postgres = postgres;
        this.url = postgres.newDatabase();
        this.jdbc = new JdbcTemplate(new SingleConnectionDataSource(url, true));
    }

    static void run() throws Exception {
        try (LocalPostgres postgres = new LocalPostgres()) {
            System.out.println(
                    "| nodes | state | transactions/s | WAL, kB/s | CPU, percent of a core | ms until all see it |");
            System.out.println("|---|---|---|---|---|---|");
            new DatabaseLoad(postgres).measure(3, Duration.ofSeconds(20));
            new DatabaseLoad(postgres).measure(50, Duration.ofSeconds(20));
            DatabaseLoad last = new DatabaseLoad(postgres);
            ClusterBenchmarks.failovers(
                    last.url,
                    () -> last.number("select sum(renewals) from actor_cluster_lease where node like 'owner%'"));
        }
    }

    void measure(int size, Duration rest) throws Exception {
        try (Connection application = DriverManager.getConnection(url);
                Statement statement = application.createStatement()) {
            while (nodes.size() < size) {
                nodes.add(LocalEtcd.join(url, "node-" + nodes.size(), false));
                ClusterBenchmarks.keysOn(nodes.getLast());
            }
            row("at rest", rest);

            // An open transaction keeps the old versions of the leases' rows. Those of one hour are made at once.
            application.setAutoCommit(false);
            statement.execute("select txid_current()");
            for (long renewal = 0; renewal < 3 * Duration.ofHours(1).dividedBy(LEASE); renewal++) {
                jdbc.update("update actor_cluster_lease set renewals = renewals + 1");
            }
            row("a transaction has been open for an hour", rest);
        } finally {
            nodes.forEach(ActorNode::closeNow);
        }
    }

    private void row(String state, Duration rest) throws Exception {
        String transactions = "select xact_commit from pg_stat_database where datname = current_database()";
        String wal = "select pg_current_wal_lsn() - '0/0'";
        Thread.sleep(rest.dividedBy(2)); // until the shards have stopped moving
        double[] before = {number(transactions), number(wal), postgres.cpuTime().toMillis()};
        Thread.sleep(rest);
        double seconds = rest.toMillis() / 1e3;
        System.out.printf(
                Locale.ROOT,
                "| %d | %s | %.0f | %.1f | %.1f | %s |%n",
                nodes.size(),
                state,
                (number(transactions) - before[0]) / seconds,
                (number(wal) - before[1]) / seconds / 1e3,
                (postgres.cpuTime().toMillis() - before[2]) / seconds / 10,
                Comparison.cell(delaysOfChanges((int) rest.toSeconds())));
    }

    private List<Double> delaysOfChanges(int count) throws InterruptedException {
        List<Double> millis = new ArrayList<>();
        for (int change = 0; change < count; change++) {
            Thread.sleep(ThreadLocalRandom.current().nextInt(300));
            String item = UUID.randomUUID().toString();
            long start = System.nanoTime();
            jdbc.update("insert into actor_cluster_config values (?, 'new')", "config/global/" + item);
            while (!nodes.stream().allMatch(node -> node.cluster().config().containsKey(item))) {
                Thread.sleep(2);
            }
            millis.add((System.nanoTime() - start) / 1e6);
        }
        return millis;
    }

    private double number(String query) {
        return requireNonNullElse(jdbc.queryForObject(query, Double.class), 0.0);
    }
}
