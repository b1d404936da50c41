package io.actorboot.durable.testing;

import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** A real MariaDB on a free loopback port. */
final class MariaDbServer implements AutoCloseable {

    final int port = Ports.free();
    private final Path folder;
    private final Process process;

    MariaDbServer() {
        try {
            folder = Files.createTempDirectory("mariadb");
            List<String> common = List.of(
                    "--no-defaults",
                    "--datadir=" + folder,
                    "--user=" + System.getProperty("user.name"),
                    "--innodb-log-file-size=16M");
            Programs.run(command(Programs.find("mariadb-install-db"), common, "--skip-test-db"));
            process = new ProcessBuilder(command(
                            Programs.find("mariadbd", "/usr/sbin"),
                            common,
                            "--bind-address=127.0.0.1",
                            "--port=" + port,
                            "--socket=" + folder.resolve("socket"),
                            "--skip-grant-tables"))
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("log").toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        await().atMost(Duration.ofSeconds(60))
                .ignoreExceptions()
                .untilAsserted(() -> DriverManager.getConnection(url(port, "")).close());
    }

    private static List<String> command(Path program, List<String> common, String... own) {
        return Stream.of(Stream.of(program.toString()), common.stream(), Stream.of(own))
                .flatMap(part -> part)
                .toList();
    }

    static String url(int port, String database) {
        return "jdbc:mariadb://127.0.0.1:" + port + "/" + database + "?user=root";
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(folder.toFile());
    }
}
