package io.actorboot.benchmarks;

import io.actorboot.ActorNode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/**
 * Measures the load that a cluster puts on etcd. The nodes share this JVM, and each has an application and a sharded
 * keyed actor.
 */
final class EtcdLoad implements AutoCloseable {

    private static final Duration IDLE = Duration.ofSeconds(30);
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final LocalEtcd etcd = new LocalEtcd();
    private final List<ActorNode> nodes = new ArrayList<>();

    EtcdLoad() throws IOException, InterruptedException {}

    static void run() throws Exception {
        System.out.println("| nodes | what | seconds | renewals | other requests | kB sent | CPU, ms |");
        System.out.println("|---|---|---|---|---|---|---|");
        for (int size : List.of(100, 200)) {
            try (EtcdLoad load = new EtcdLoad()) {
                load.measure(size, IDLE);
            }
        }
    }

    void measure(int size, Duration idle) throws Exception {
        while (nodes.size() < size) {
            join();
        }
        quiet();
        row(size, "idle", () -> Thread.sleep(idle));
        row(size, "a node joins", this::join);
        row(size, "it leaves", () -> {
            nodes.removeLast().close();
            awaitAll(node -> node.cluster().instances("shop").size() == size);
        });
        row(size, "etcd restarts", () -> {
            etcd.restart();
            etcd.put("/actorboot/config/global/restarted", "yes");
            awaitAll(node -> node.cluster().config().containsKey("restarted"));
        });
        LocalEtcd.Counts end = etcd.counts();
        System.out.printf(
                Locale.ROOT,
                "| %d | afterwards: %.0f keys, %.0f MB resident, %.0f new leases | | | | | |%n",
                size,
                end.keys(),
                end.memory() / 1e6,
                end.leases());
    }

    private void join() throws InterruptedException {
        ActorNode node = LocalEtcd.join(etcd.url, "node-" + nodes.size(), false);
        nodes.add(node);
        ClusterBenchmarks.keysOn(node);
        node.applications()
                .load(ApplicationSpec.named("shop").withMember(ChildSpec.of("till", ClusterBenchmarks.Echo::new)));
        node.applications().start("shop");
        awaitAll(other -> other.cluster().instances("shop").size() == nodes.size());
    }

    private void awaitAll(Predicate<ActorNode> condition) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!nodes.stream().allMatch(condition)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("the nodes did not agree within " + PATIENCE);
            }
            Thread.sleep(2);
        }
    }

    /** Waits until shards have stopped moving. */
    private LocalEtcd.Counts quiet() throws IOException, InterruptedException {
        LocalEtcd.Counts latest = etcd.counts();
        double before;
        do {
            before = latest.requests();
            Thread.sleep(1_000);
            latest = etcd.counts();
        } while (latest.requests() != before);
        return latest;
    }

    /**
     * Measures one change. The time runs until every node has seen the change. Requests are counted until etcd is
     * quiet.
     */
    private void row(int size, String what, Step step) throws Exception {
        LocalEtcd.Counts before =
                what.equals("etcd restarts") ? new LocalEtcd.Counts(0, 0, 0, 0, 0, 0, 0) : etcd.counts();
        long start = System.nanoTime();
        step.run();
        double seconds = (System.nanoTime() - start) / 1e9;
        LocalEtcd.Counts after = what.equals("idle") ? etcd.counts() : quiet();
        System.out.printf(
                Locale.ROOT,
                "| %d | %s | %.2f | %.0f | %.0f | %.0f | %.0f |%n",
                size,
                what,
                seconds,
                after.renewals() - before.renewals(),
                after.requests() - before.requests(),
                (after.bytesSent() - before.bytesSent()) / 1e3,
                (after.cpuSeconds() - before.cpuSeconds()) * 1e3);
    }

    @Override
    public void close() throws IOException {
        nodes.forEach(ActorNode::closeNow);
        etcd.close();
    }

    private interface Step {
        void run() throws Exception;
    }
}
