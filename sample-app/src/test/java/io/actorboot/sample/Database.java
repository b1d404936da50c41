package io.actorboot.sample;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A PostgreSQL of its own on loopback. It is stopped as a power cut would stop it. */
public final class Database implements AutoCloseable {

    private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

    private final int port = Ports.free();
    private final Path programs;
    private final Path folder;
    private boolean up;

    public Database() throws IOException {
        programs = Programs.find("initdb", debianFolders()).toRealPath().getParent();
        folder = Files.createTempDirectory("soak");
        if (ROOT) {
            Programs.run(List.of("chown", "postgres", folder.toString()));
        }
        run("initdb", "-U", "soak", "-A", "trust", "-E", "UTF8", "--locale", "C");
        start();
    }

    private static String[] debianFolders() throws IOException {
        Path versions = Path.of("/usr/lib/postgresql");
        try (Stream<Path> all = Files.isDirectory(versions) ? Files.list(versions) : Stream.empty()) {
            return all.map(version -> version.resolve("bin").toString()).toArray(String[]::new);
        }
    }

    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=soak";
    }

    public JdbcClient jdbc() {
        return JdbcClient.create(new DriverManagerDataSource(url()));
    }

    public void start() {
        run("pg_ctl", "start", "-l", folder + "/log", "-o", "-h 127.0.0.1 -k '' -p " + port);
        up = true;
    }

    public void stop() {
        up = false;
        run("pg_ctl", "stop", "-m", "immediate");
    }

    /** Ends every other connection, so that the handlers which use them crash. */
    public void cutConnections() {
        jdbc().sql("select pg_terminate_backend(pid) from pg_stat_activity"
                        + " where backend_type = 'client backend' and pid <> pg_backend_pid()")
                .query()
                .listOfRows();
    }

    /** PostgreSQL refuses to run as root. */
    private void run(String program, String... arguments) {
        List<String> command = new ArrayList<>(ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
        command.addAll(List.of(programs.resolve(program).toString(), "-D", folder + "/data"));
        command.addAll(List.of(arguments));
        Programs.run(command);
    }

    @Override
    public void close() throws IOException {
        if (up) {
            stop();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
