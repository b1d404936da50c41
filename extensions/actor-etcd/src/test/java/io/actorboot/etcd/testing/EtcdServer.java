package io.actorboot.etcd.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.net.testing.SelfSigned;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One member of a real etcd, as a process. */
public final class EtcdServer implements AutoCloseable {

    private final List<String> launcher;
    private final Path folder;
    private final String url;
    private final List<String> options;
    private final List<String> clientOptions = new ArrayList<>();
    private Process process;

    /** The launcher is a command that runs another, or nothing. */
    public EtcdServer(List<String> launcher, Path folder, String url, List<String> options) {
        this.launcher = launcher;
        this.folder = folder;
        this.url = url;
        this.options = options;
    }

    /** Starts a server on free loopback ports. */
    public static EtcdServer start(Path folder, String... options) {
        EtcdServer server = alone(folder, "http://127.0.0.1", options);
        server.start();
        return server;
    }

    /** Returns a server that is not started yet. */
    public static EtcdServer alone(Path folder, String schemeAndHost, String... options) {
        String peers = "http://127.0.0.1:" + Ports.free();
        List<String> all = new ArrayList<>(List.of(options));
        all.addAll(List.of(
                "--listen-peer-urls=" + peers,
                "--initial-advertise-peer-urls=" + peers,
                "--initial-cluster=default=" + peers,
                "--heartbeat-interval=20",
                "--election-timeout=200"));
        return new EtcdServer(List.of(), folder, schemeAndHost + ":" + Ports.free(), all);
    }

    public void launch() {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(
                Programs.find("etcd").toString(),
                "--data-dir=" + folder.resolve("etcd"),
                "--listen-client-urls=" + url,
                "--advertise-client-urls=" + url));
        command.addAll(options);
        try {
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            Files.createDirectories(folder).resolve("etcd.log").toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void awaitReady() {
        await().pollDelay(Duration.ofMillis(50))
                .pollInSameThread()
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> ctl("--command-timeout=500ms", "get", "ready"));
    }

    /** Starts the server with its existing data. */
    public void start() {
        launch();
        awaitReady();
    }

    public String url() {
        return url;
    }

    public Process process() {
        return process;
    }

    /** Adds options to each later {@link #ctl}. */
    public EtcdServer signingIn(String... added) {
        clientOptions.addAll(List.of(added));
        return this;
    }

    /** Runs etcdctl. */
    public String ctl(String... arguments) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(Programs.find("etcdctl").toString(), "--endpoints=" + url));
        command.addAll(clientOptions);
        command.addAll(List.of(arguments));
        return Programs.run(command).strip();
    }

    public List<String> keys(String prefix) {
        return ctl("get", "--prefix", "--keys-only", prefix)
                .lines()
                .filter(line -> !line.isEmpty())
                .toList();
    }

    /** Returns the sum of the metrics whose name and labels match. */
    public double metric(String regex) {
        try (InputStream page = URI.create(url + "/metrics").toURL().openStream()) {
            List<String> lines = new String(page.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.matches(regex + " \\S+"))
                    .toList();
            assertThat(lines).as("metrics like %s", regex).isNotEmpty();
            return lines.stream()
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                    .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Kills it. */
    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    /** Returns a server, not yet started, that presents a certificate and requires it from clients. */
    public static EtcdServer guardedBy(SelfSigned own, Path folder) {
        Path certificate = own.certificate();
        return alone(
                        folder,
                        "https://127.0.0.1",
                        "--cert-file=" + certificate,
                        "--key-file=" + own.key(),
                        "--trusted-ca-file=" + certificate,
                        "--client-cert-auth")
                .signingIn("--cacert=" + certificate, "--cert=" + certificate, "--key=" + own.key());
    }
}
