package io.actorboot.durable.testing;

import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * A real PostgreSQL on a free loopback port, and a pgbouncer in transaction mode in front of it if one is asked for.
 */
public final class PostgresServer implements AutoCloseable {

    private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

    public final int port = Ports.free();
    private final Path programs;
    private final Path folder;
    private Process bouncer;
    private int bouncerPort;

    private final List<String> launcher;
    private final String host;

    public PostgresServer() {
        this(List.of(), "127.0.0.1");
    }

    /** The launcher is a command that runs another in the network namespace that has the address. */
    public PostgresServer(List<String> launcher, String host) {
        this.launcher = launcher;
        this.host = host;
        try (Stream<Path> versions = Files.isDirectory(Path.of("/usr/lib/postgresql"))
                ? Files.list(Path.of("/usr/lib/postgresql"))
                : Stream.empty()) {
            programs = Programs.find(
                            "initdb", versions.map(version -> version + "/bin").toArray(String[]::new))
                    .toRealPath()
                    .getParent();
            folder = Files.createTempDirectory("postgresql");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (IS_ROOT) {
            Programs.run(List.of("chown", "postgres", folder.toString()));
        }
        run("initdb", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale", "C", "--no-sync");
        try {
            Files.writeString(
                    folder.resolve("data/pg_hba.conf"),
                    "host all guarded samenet scram-sha-256\nhost all all samenet trust\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        start();
    }

    public static String url(int port, String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=test";
    }

    public String url() {
        return "jdbc:postgresql://" + host + ":" + port + "/postgres?user=test";
    }

    /** Returns the rows of a query, with a bar between their columns. It works in any network namespace. */
    public List<String> query(String sql) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(
                List.of(programs.resolve("psql").toString(), "-XAt", url().substring("jdbc:".length()), "-c", sql));
        return Programs.run(command).lines().toList();
    }

    public void start() {
        run("pg_ctl", "start", "-l", folder + "/log", "-o", "-h " + host + " -k '' -p " + port);
    }

    /** Stops it as a power cut would. */
    public void crash() {
        run("pg_ctl", "stop", "-m", "immediate");
    }

    /** PostgreSQL refuses to run as root. */
    private void run(String program, String... arguments) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(IS_ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
        command.addAll(List.of(programs.resolve(program).toString(), "-D", folder + "/data"));
        command.addAll(List.of(arguments));
        Programs.run(command);
    }

    /** Returns the port of the pgbouncer. */
    public synchronized int bouncerPort() {
        if (bouncer == null) {
            bouncerPort = Ports.free();
            String settings = """
        [databases]
        * = host=127.0.0.1 port=%d user=test
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %d
        unix_socket_dir =
        auth_type = any
        pool_mode = transaction
        server_round_robin = 1
        ignore_startup_parameters = extra_float_digits
        """.formatted(port, bouncerPort) + (IS_ROOT ? "user = postgres\n" : "");
            try {
                Path file = Files.writeString(folder.resolve("pgbouncer.ini"), settings);
                bouncer = new ProcessBuilder(
                                Programs.find("pgbouncer", "/usr/sbin").toString(), file.toString())
                        .redirectErrorStream(true)
                        .redirectOutput(folder.resolve("pgbouncer.log").toFile())
                        .start();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            await().ignoreExceptions().untilAsserted(() -> new Socket("127.0.0.1", bouncerPort).close());
        }
        return bouncerPort;
    }

    @Override
    public void close() {
        if (bouncer != null) {
            bouncer.destroyForcibly().onExit().join();
        }
        if (Files.exists(folder.resolve("data/postmaster.pid"))) {
            crash();
        }
        FileSystemUtils.deleteRecursively(folder.toFile());
    }
}
