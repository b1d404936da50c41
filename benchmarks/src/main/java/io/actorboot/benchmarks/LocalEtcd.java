package io.actorboot.benchmarks;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.durable.internal.cluster.PostgresCoordinator;
import io.actorboot.etcd.Etcd;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.springframework.util.FileSystemUtils;

/** A single etcd member on loopback with default settings, and access to its metrics. */
final class LocalEtcd implements AutoCloseable {

    private final Path folder = Files.createTempDirectory("etcd");
    private final String peers = freeUrl();
    final String url = freeUrl();
    private Process process = launch();

    LocalEtcd() throws IOException, InterruptedException {}

    private static String freeUrl() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return "http://127.0.0.1:" + free.getLocalPort();
        }
    }

    private Process launch() throws IOException, InterruptedException {
        Path log = folder.resolve("log");
        Process started = new ProcessBuilder(
                        "etcd",
                        "--data-dir=" + folder.resolve("data"),
                        "--listen-client-urls=" + url,
                        "--advertise-client-urls=" + url,
                        "--listen-peer-urls=" + peers,
                        "--initial-advertise-peer-urls=" + peers,
                        "--initial-cluster=default=" + peers)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        while (!Files.readString(log).contains("ready to serve client requests")) {
            if (started.waitFor(20, TimeUnit.MILLISECONDS)) {
                throw new IllegalStateException("etcd has ended: " + Files.readString(log));
            }
        }
        return started;
    }

    void restart() throws IOException, InterruptedException {
        process.destroyForcibly().waitFor();
        process = launch();
    }

    void put(String key, String value) throws IOException, InterruptedException {
        Process put = new ProcessBuilder("etcdctl", "--endpoints=" + url, "put", key, value).start();
        if (put.waitFor() != 0) {
            throw new IllegalStateException("etcdctl could not put " + key);
        }
    }

    /** Starts a node whose coordinator is the etcd or the PostgreSQL at the URL. */
    static ActorNode join(String url, String name, boolean hidden) {
        NetworkSpec network = hidden
                ? NetworkSpec.hidden("benchmark")
                : NetworkSpec.enabled("benchmark").withAcceptor(Acceptor.onPort(0));
        return ActorNode.builder(name)
                .network(network.withMessages(RemoteWorker.Order.class))
                .cluster(ClusterSpec.defaults()
                        .withCoordinator(
                                url.startsWith("jdbc:")
                                        ? PostgresCoordinator.at(url, DatabaseLoad.LEASE)
                                        : Etcd.at(url)))
                .start();
    }

    Counts counts() throws IOException {
        try (InputStream page = URI.create(url + "/metrics").toURL().openStream()) {
            List<String> lines = new String(page.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
            return new Counts(
                    // jetcd sends each renewal twice, on one stream.
                    sum(lines, "grpc_server_started_total.*LeaseKeepAlive.*"),
                    sum(lines, "grpc_server_msg_received_total(?!.*LeaseKeepAlive).*"),
                    sum(lines, "etcd_network_client_grpc_sent_bytes_total"),
                    sum(lines, "process_cpu_seconds_total"),
                    sum(lines, "process_resident_memory_bytes"),
                    sum(lines, "etcd_debugging_mvcc_keys_total"),
                    sum(lines, "etcd_debugging_lease_granted_total"));
        }
    }

    private static double sum(List<String> lines, String regex) {
        return lines.stream()
                .filter(Pattern.compile(regex + " \\S+").asMatchPredicate())
                .map(line -> Double.valueOf(line.substring(line.lastIndexOf(' '))))
                .reduce(Double::sum)
                .orElseThrow(() -> new IllegalStateException("etcd has no metric like " + regex));
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(folder);
    }

    /** The count of requests does not include lease renewals. */
    record Counts(
            double renewals,
            double requests,
            double bytesSent,
            double cpuSeconds,
            double memory,
            double keys,
            double leases) {}
}
