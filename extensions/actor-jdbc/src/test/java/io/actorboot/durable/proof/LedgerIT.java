package io.actorboot.durable.proof;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.testing.PostgresServer;
import io.actorboot.durable.testing.TcpProxy;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.Programs;
import io.actorboot.net.testing.SmallHeapJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** JVMs move money on PostgreSQL while they, the database and the connections fail. Then the history is checked. */
@Tag("long")
@Timeout(400)
class LedgerIT {

    @TempDir
    Path folder;

    private final List<SmallHeapJvm> runs = new ArrayList<>();
    private final List<String> options = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));
    private PostgresServer postgres;
    private TcpProxy proxy;
    private EtcdServer etcd;
    private JdbcTemplate jdbc;

    @BeforeEach
    void startDatabase() throws IOException {
        postgres = new PostgresServer();
        proxy = new TcpProxy(postgres.port);
        jdbc = new JdbcTemplate(new DriverManagerDataSource(PostgresServer.url(postgres.port, "postgres")));
        // The proxy can find a COMMIT only if it is not a prepared statement.
        options.add("--spring.datasource.url=" + PostgresServer.url(proxy.port(), "postgres") + "&prepareThreshold=0");
    }

    @AfterEach
    void stopEverything() throws IOException {
        runs.forEach(SmallHeapJvm::close);
        if (etcd != null) {
            etcd.close();
        }
        proxy.close();
        postgres.close();
    }

    private SmallHeapJvm start(String name) {
        runs.add(SmallHeapJvm.start(
                LedgerNode.class,
                Stream.concat(Stream.of(name, "--actor.node.name=" + name), options.stream())
                        .toArray(String[]::new)));
        return runs.getLast();
    }

    private static long acknowledged(SmallHeapJvm node) {
        return node.output().lines().filter(line -> line.startsWith("ACK")).count();
    }

    private static void await(String what, Callable<Boolean> condition) {
        Awaitility.await(what)
                .pollInterval(Duration.ofMillis(200))
                .atMost(Duration.ofSeconds(120))
                .until(condition);
    }

    private static void awaitProgress(SmallHeapJvm... nodes) {
        for (SmallHeapJvm node : nodes) {
            long before = acknowledged(node);
            await("more transfers", () -> acknowledged(node) >= before + 60);
        }
    }

    private void slowCommits() {
        jdbc.execute("""
        create function pause() returns trigger language plpgsql as 'begin perform pg_sleep(0.03); return null; end';
        create constraint trigger slow after update on actor_state deferrable initially deferred
            for each row execute function pause()
        """);
    }

    private List<String> faultsAfter(SmallHeapJvm... survivors) throws Exception {
        jdbc.execute("drop trigger if exists slow on actor_state");
        for (SmallHeapJvm node : survivors) {
            node.send("stop");
        }
        for (SmallHeapJvm node : survivors) {
            node.awaitLine("stopped");
        }
        await(
                "the last messages",
                () -> jdbc.queryForList("select 1 from actor_outbox union all select 1 from actor_reminder")
                        .isEmpty());
        runs.forEach(SmallHeapJvm::close);
        System.out.println("Acknowledged transfers: "
                + runs.stream().map(LedgerIT::acknowledged).toList());
        return History.check(jdbc, runs.stream().flatMap(node -> node.output().lines()));
    }

    @Test
    void nothingIsLostDoubledOrShownEarlyWhateverFails() throws Exception {
        etcd = EtcdServer.start(folder);
        options.addAll(List.of(
                "--actor.cluster.etcd.endpoints=" + etcd.url(),
                "--actor.cluster.etcd.lease-ttl=4s",
                "--actor.network.cookie=a cookie for tests",
                "--actor.network.acceptors[0].port=0"));
        SmallHeapJvm a = start("a");
        SmallHeapJvm b = start("b");
        SmallHeapJvm c = start("c");
        awaitProgress(a, b, c);

        for (int cuts = 1; cuts <= 5; cuts++) {
            int wanted = cuts;
            proxy.cutAfter("COMMIT");
            await("a lost answer", () -> proxy.cuts() >= wanted);
        }
        slowCommits();
        awaitProgress(a);
        c.close();
        awaitProgress(a, b);

        long shardsOfA = shardsOf("a");
        Programs.signal(b.process(), "STOP");
        await("the end of the frozen node's lease", () -> shardsOf("a") == 256);
        assertThat(shardsOfA).isLessThan(256);
        awaitProgress(a);
        postgres.crash();
        postgres.start();
        awaitProgress(a);
        Programs.signal(b.process(), "CONT");
        SmallHeapJvm d = start("d");
        awaitProgress(b, d);
        a.close();
        awaitProgress(b, d);

        assertThat(faultsAfter(b, d)).isEmpty();
    }

    private long shardsOf(String node) {
        return etcd.ctl("get", "--prefix", "--print-value-only", "/actorboot/cluster/default/shards/")
                .lines()
                .filter(line -> line.startsWith("node=" + node + "%40"))
                .count();
    }

    /** With no cluster, both nodes run every account, and only the fencing keeps them apart. */
    private List<String> faultsOfTwoRivals() throws Exception {
        SmallHeapJvm a = start("a");
        SmallHeapJvm b = start("b");
        awaitProgress(a, b);
        slowCommits();
        awaitProgress(a);
        a.close();
        return faultsAfter(b);
    }

    @Test
    void twoApplicationsWithNoClusterLoseNothing() throws Exception {
        assertThat(faultsOfTwoRivals()).isEmpty();
    }

    @Test
    void theCheckFindsAFaultInTheFencing() throws Exception {
        plant("store/RowLock", "return id == stored.id &&", "return true || id == stored.id &&");

        assertThat(faultsOfTwoRivals()).anyMatch(fault -> fault.startsWith("an acknowledged transfer is not stored"));
    }

    @Test
    void theCheckFindsRepliesThatDoNotWaitForTheCommit() throws Exception {
        plant("step/DurableStep", "caller = to;", "to.send(value);");

        assertThat(faultsOfTwoRivals())
                .anyMatch(fault -> fault.startsWith("a reply has shown a state that is not stored"));
    }

    /** Compiles one class of the module with a change, and puts it first on the nodes' class path. */
    private void plant(String type, String code, String replacement) throws IOException {
        Path original = Path.of("src/main/java/io/actorboot/durable/internal", type + ".java");
        String source = Files.readString(original);
        assertThat(source).containsOnlyOnce(code);
        Path changed = Files.writeString(folder.resolve(original.getFileName()), source.replace(code, replacement));
        String classPath = System.getProperty("java.class.path");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                classPath,
                                "-d",
                                folder.toString(),
                                changed.toString()))
                .isZero();
        options.add(SmallHeapJvm.FIRST_ON_CLASS_PATH + folder);
    }
}
