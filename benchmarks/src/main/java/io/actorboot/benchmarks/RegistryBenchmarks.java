package io.actorboot.benchmarks;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.net.CentralRegistry;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import org.springframework.boot.ssl.pem.PemSslStoreDetails;
import org.springframework.util.FileSystemUtils;

/**
 * Measures how long a change in the central registry takes to reach all nodes. The registry has its own JVM, and the
 * nodes share this JVM.
 */
final class RegistryBenchmarks implements AutoCloseable {

    private static final String TOKEN = "a token for this benchmark";
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Path folder = Files.createTempDirectory("registry");
    private final Path file = Files.writeString(folder.resolve("registry.yml"), "{}");
    private final List<ActorNode> nodes = new ArrayList<>();
    private final CentralRegistry registry;
    private int port;
    private int edits;
    private Process server;

    private RegistryBenchmarks() throws IOException, InterruptedException {
        String openssl =
                "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=registry -addext subjectAltName=IP:127.0.0.1";
        if (start(List.of((openssl + " -out cert.pem -keyout key.pem").split(" ")))
                        .waitFor()
                != 0) {
            throw new IllegalStateException("openssl has failed: " + Files.readString(folder.resolve("log")));
        }
        server = launch();
        PemSslStoreDetails trusted = PemSslStoreDetails.forCertificate(Files.readString(folder.resolve("cert.pem")));
        SslBundle bundle = SslBundle.of(new PemSslStoreBundle(null, trusted));
        registry = CentralRegistry.at("127.0.0.1:" + port, TOKEN).withTls(bundle::createSslContext);
    }

    static void run(int size, int rounds) throws Exception {
        try (RegistryBenchmarks cluster = new RegistryBenchmarks()) {
            while (cluster.nodes.size() < size) {
                cluster.join();
            }
            List<Double> joins = new ArrayList<>();
            List<Double> edits = new ArrayList<>();
            List<Double> restarts = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                joins.add(cluster.join());
                cluster.nodes.removeLast().close();
                cluster.until(node -> node.cluster().nodes().size() == size);
                edits.add(cluster.edit(() -> {}));
            }
            for (int round = 0; round < rounds / 3; round++) {
                restarts.add(cluster.edit(cluster::restart));
            }
            System.out.println("| until all " + size + " nodes have it | ms |\n|---|---|");
            System.out.println("| a join, from the start of that node | " + Comparison.cell(joins) + " |");
            System.out.println("| an edit of the file | " + Comparison.cell(edits) + " |");
            System.out.println("| an edit while the registry was down, from when it listens again | "
                    + Comparison.cell(restarts) + " |");
        }
    }

    private Process start(List<String> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile());
        builder.environment().put("ACTOR_REGISTRY_TOKEN", TOKEN);
        return builder.start();
    }

    private Process launch() throws IOException, InterruptedException {
        String arguments = "registry --certificate cert.pem --key key.pem --config registry.yml --port " + port;
        Process started = start(ForkedProgram.javaCommand(
                "256m", ForkedProgram.LOGBACK, "io.actorboot.cli.internal.Main", arguments.split(" ")));
        Matcher listens = Pattern.compile("listens at .*:(\\d+)\n").matcher("");
        while (!listens.reset(Files.readString(folder.resolve("log"))).find()) {
            if (started.waitFor(5, TimeUnit.MILLISECONDS)) {
                throw new IllegalStateException("the registry has ended: " + Files.readString(folder.resolve("log")));
            }
        }
        port = Integer.parseInt(listens.group(1));
        return started;
    }

    private void restart() throws IOException, InterruptedException {
        server.destroyForcibly().waitFor();
        write();
        server = launch();
    }

    private double join() throws InterruptedException {
        long start = System.nanoTime();
        nodes.add(ActorNode.builder("node-" + nodes.size())
                .network(NetworkSpec.enabled("benchmark").withAcceptor(Acceptor.onPort(0)))
                .cluster(ClusterSpec.defaults().withCoordinator(registry))
                .application(
                        ApplicationSpec.named("shop").withMember(ChildSpec.of("till", ClusterBenchmarks.Echo::new)))
                .start());
        until(node -> node.cluster().instances("shop").size() == nodes.size());
        return (System.nanoTime() - start) / 1e6;
    }

    private void write() throws IOException {
        Files.writeString(file, "config: {edit: " + edits + "}");
    }

    private double edit(Step first) throws IOException, InterruptedException {
        Long expected = (long) ++edits;
        first.run();
        long start = System.nanoTime();
        write();
        until(node -> expected.equals(node.cluster().config().get("edit")));
        return (System.nanoTime() - start) / 1e6;
    }

    private void until(Predicate<ActorNode> condition) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (ActorNode node : nodes) {
            while (!condition.test(node)) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IllegalStateException("the nodes did not agree within " + PATIENCE);
                }
                Thread.sleep(1);
            }
        }
    }

    @Override
    public void close() throws IOException {
        nodes.forEach(ActorNode::closeNow);
        server.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(folder);
    }

    private interface Step {
        void run() throws IOException, InterruptedException;
    }
}
