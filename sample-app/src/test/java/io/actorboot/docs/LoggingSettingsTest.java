package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorLogbackAutoConfiguration;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Import;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs the manual's logging settings, each in a JVM of its own, since a JVM has one logging system. */
@Tag("long")
class LoggingSettingsTest {

    @TempDir
    Path folder;

    @ImportAutoConfiguration({ActorAutoConfiguration.class, ActorLogbackAutoConfiguration.class})
    @Import(Checkout.class)
    static class App {

        public static void main(String[] arguments) {
            try (var context = new SpringApplicationBuilder(App.class)
                    .web(WebApplicationType.NONE)
                    .run(arguments)) {
                LongStream.range(0, Long.getLong("orders"))
                        .forEach(context.getBean(ActorNode.class).ref("checkout")::send);
            }
        }
    }

    /** Returns the line about the first order. */
    private String run(int block, int orders, String... arguments) throws Exception {
        Files.writeString(
                folder.resolve("example.yml"),
                ManualTest.blocks(ManualTest.ROOT.resolve("docs/logging.md"), "yaml")
                        .get(block));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Dorders=" + orders,
                "-cp",
                System.getProperty("java.class.path"),
                App.class.getName(),
                "--spring.config.name=example"));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output.lines().filter(line -> line.contains("Paid")).findFirst().orElseThrow();
    }

    @Test
    void colourAndTheProcessInEachLine() throws Exception {
        assertThat(run(0, 1)).contains("\033[32m").containsPattern("\\[checkout \\d+\\.\\w+\\.application@localhost]");
    }

    @Test
    void json() throws Exception {
        JsonNode line = JsonMapper.shared().readTree(run(1, 1));

        assertThat(Stream.of("/actor/name", "/order", "/message")
                        .map(field -> line.at(field).asString()))
                .containsExactly("checkout", "0", "Paid");
        assertThat(line.at("/actor/pid").asString()).endsWith("application@localhost");
    }

    @Test
    void filesRollByTimeAndSizeAreCompressedAndExpire() throws Exception {
        Path logs = Files.createDirectory(folder.resolve("logs"));
        LocalDate today = LocalDate.now();
        Path expired = Files.createFile(logs.resolve("app." + today.minusDays(20) + ".0.log.gz"));
        Path active = Files.writeString(logs.resolve("app.log"), "of an earlier day\n");
        Files.setLastModifiedTime(
                active,
                FileTime.from(today.minusDays(2)
                        .atTime(12, 0)
                        .atZone(ZoneId.systemDefault())
                        .toInstant()));

        run(2, 2_000, "--logging.logback.rollingpolicy.max-file-size=50KB");

        try (InputStream rolled = new GZIPInputStream(
                        Files.newInputStream(logs.resolve("app." + today.minusDays(2) + ".0.log.gz")));
                Stream<Path> files = Files.list(logs)) {
            assertThat(rolled).hasContent("of an earlier day");
            assertThat(files)
                    .doesNotContain(expired)
                    .anyMatch(file -> file.toString().endsWith(".1.log.gz"));
        }
    }
}
