package io.actorboot.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.FileSystemUtils;

/** A PostgreSQL on loopback with its default durability. Only its limit on connections is raised. */
final class LocalPostgres implements AutoCloseable {

    private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));
    private static final Path DEBIAN_VERSIONS = Path.of("/usr/lib/postgresql");

    private final Path folder = Files.createTempDirectory("postgresql");
    private final int port;
    private int databases;

    LocalPostgres() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        if (IS_ROOT) {
            execute(List.of("chown", "postgres", folder.toString()));
        }
        run("initdb", "-U", "benchmark", "-A", "trust", "-E", "UTF8", "--locale", "C");
        run("pg_ctl", "start", "-l", folder + "/log", "-o", "-N 200 -h 127.0.0.1 -k '' -p " + port);
    }

    /** Makes an empty database, and returns its URL. */
    String newDatabase() {
        String name = "benchmark" + ++databases;
        new JdbcTemplate(new DriverManagerDataSource(url("postgres"))).execute("create database " + name);
        return url(name);
    }

    /** Returns the processor time that the server's running processes have used. */
    Duration cpuTime() throws IOException {
        long pid = Long.parseLong(
                Files.readAllLines(folder.resolve("data/postmaster.pid")).getFirst());
        return ProcessHandle.of(pid)
                .orElseThrow()
                .children()
                .flatMap(process -> process.info().totalCpuDuration().stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    private String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=benchmark&reWriteBatchedInserts=true";
    }

    /** PostgreSQL refuses to run as root, and Debian does not put its programs on the path. */
    private void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(IS_ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
        try (Stream<Path> versions =
                Files.isDirectory(DEBIAN_VERSIONS) ? Files.list(DEBIAN_VERSIONS) : Stream.empty()) {
            command.add(versions.map(version -> version + "/bin/" + program)
                    .findFirst()
                    .orElse(program));
        }
        command.addAll(List.of("-D", folder + "/data"));
        command.addAll(List.of(arguments));
        execute(command);
    }

    private static void execute(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(command + " has failed: " + output);
        }
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "stop", "-m", "immediate");
        FileSystemUtils.deleteRecursively(folder);
    }
}
