package io.actorboot.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.cli.internal.generator.Versions;
import io.actorboot.net.testing.Ports;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds fresh applications with Maven, outside the checkout and against the packaged jars, and runs them. */
@Tag("long")
class GeneratedProjectIT {

    private static final Path ROOT = Path.of("..", "..").toAbsolutePath().normalize();
    private static final String VERSION = Versions.actorBoot();

    /** This build's modules, and links to all else that the machine's own repository has. */
    private static final Path REPOSITORY = Path.of("target", "repository").toAbsolutePath();

    private static final List<String> LIBRARIES = List.of(
            "actor-core",
            "actor-spring-boot-autoconfigure",
            "actor-spring-boot-starter",
            "extensions/actor-erlang",
            "extensions/actor-etcd",
            "extensions/actor-jdbc",
            "extensions/actor-net",
            "extensions/actor-observer",
            "extensions/actor-test");

    @TempDir
    Path folder;

    @BeforeAll
    static void install() throws IOException {
        Path own = Path.of(System.getProperty("local.repository"));
        Files.createDirectories(REPOSITORY.resolve("io/actorboot"));
        try (Stream<Path> groups = Stream.concat(Files.list(own), Files.list(own.resolve("io")))) {
            for (Path group : groups.toList()) {
                if (!Files.exists(REPOSITORY.resolve(own.relativize(group)))) {
                    Files.createSymbolicLink(REPOSITORY.resolve(own.relativize(group)), group);
                }
            }
        }
        install("actor-boot-parent", ROOT.resolve("pom.xml"), ".pom");
        install("actor-boot-bom", ROOT.resolve("actor-boot-bom/pom.xml"), ".pom");
        for (String module : LIBRARIES) {
            install(nameOf(module), ROOT.resolve(module).resolve("pom.xml"), ".pom");
            install(nameOf(module), jarOf(module), ".jar");
        }
    }

    private static String nameOf(String module) {
        return module.replace("extensions/", "");
    }

    private static Path jarOf(String module) {
        return ROOT.resolve(module).resolve("target/" + nameOf(module) + "-" + VERSION + ".jar");
    }

    private static void install(String artifact, Path file, String ending) throws IOException {
        Path place = Files.createDirectories(REPOSITORY.resolve("io/actorboot/" + artifact + "/" + VERSION));
        Files.write(place.resolve(artifact + "-" + VERSION + ending), Files.readAllBytes(file));
    }

    /** Generates the project shop, and returns what Maven says of its tests. */
    private String build(String options) throws Exception {
        LaunchedProgram.jar(LaunchedProgram.CLI, folder, Map.of(), "new shop " + options)
                .endsWith(0);
        String maven = Path.of(System.getProperty("maven.home"), "bin", "mvn").toString();
        try (LaunchedProgram build = new LaunchedProgram(
                folder.resolve("shop"),
                Map.of("MAVEN_OPTS", "-XX:TieredStopAtLevel=1"),
                List.of(
                        maven,
                        "-B",
                        "-ntp",
                        "-Dmaven.repo.local=" + REPOSITORY,
                        "-DargLine=-XX:TieredStopAtLevel=1",
                        "verify"))) {
            return build.endsWith(0);
        }
    }

    private LaunchedProgram run(String arguments) throws IOException {
        return LaunchedProgram.jar(Path.of("target/shop.jar"), folder.resolve("shop"), Map.of(), arguments);
    }

    private static String request(String method, String url) throws IOException, InterruptedException {
        try (HttpClient client = HttpClient.newHttpClient()) {
            return client.send(
                            HttpRequest.newBuilder(URI.create(url))
                                    .method(method, HttpRequest.BodyPublishers.noBody())
                                    .build(),
                            HttpResponse.BodyHandlers.ofString())
                    .body();
        }
    }

    @Test
    void withEveryOptionItPassesItsTestsAndRunsOnMvc() throws Exception {
        assertThat(build("--package com.example.shop --application Sales --supervisor Sales:Billing "
                        + "--actor Billing:Ledger --actor No --pool Mailer --tcp "
                        + "Billing:Lines --udp Pings --message OrderPlaced --web --network --observer"))
                .contains("Tests run: 11, Failures: 0, Errors: 0, Skipped: 0");
        Path settings = Files.writeString(
                folder.resolve("shop/config/application.yml"),
                "actor.network.registrar.port: " + Ports.free() + "\n",
                StandardOpenOption.APPEND);
        int tcp = Ports.free();

        try (LaunchedProgram shop =
                run("--server.port=0 --actor.network.acceptors[0].port=0 --ports.pings=0 --ports.lines=" + tcp)) {
            String site = "http://127.0.0.1:" + shop.says("Tomcat started on port (\\d+)");
            shop.says("Started ShopApplication");

            assertThat(List.of(request("POST", site + "/ledger/5"), request("POST", site + "/mailer/hello")))
                    .containsExactly("5", "HELLO");
            assertThat(request("GET", site + "/actuator/observer")).contains("<title>");
            assertThat(request("GET", site + "/actuator/actors/processes/ledger"))
                    .contains("\"application\":\"sales\"");
            try (Socket client = new Socket("127.0.0.1", tcp)) {
                assertThat(client.getInputStream().readNBytes(6)).asString().isEqualTo("Hello\n");
            }
            try (LaunchedProgram observer = LaunchedProgram.jar(
                    LaunchedProgram.CLI,
                    folder.resolve("shop"),
                    Map.of(),
                    "observe shop --port 0 --config " + settings)) {
                assertThat(request("GET", observer.says("is at (\\S+)\n") + "/actuator/actors/network"))
                        .contains("\"name\":\"shop@localhost\"", "\"tls\":true");
            }
            assertThat(shop.output()).doesNotContain("ERROR");
        }
    }

    @Test
    void itRunsOnWebFluxAndADurableActorOutlastsAKill() throws Exception {
        assertThat(build("--webflux --actor Counter --durable Wallet")).contains("Tests run: 4, Failures: 0");

        for (String total : List.of("5", "10")) {
            try (LaunchedProgram shop = run("--server.port=0")) {
                String site = "http://127.0.0.1:" + shop.says("Netty started on port (\\d+)");
                assertThat(request("POST", site + "/counter/2")).isEqualTo("2");
                assertThat(request("POST", site + "/wallet/ada/5")).isEqualTo(total);
                shop.kill();
            }
        }
    }

    @Test
    void itRunsWithNoWebServer() throws Exception {
        assertThat(build("--actor Ledger")).contains("Tests run: 2, Failures: 0");

        try (LaunchedProgram shop = run("--spring.main.banner-mode=off")) {
            shop.says("Started ShopApplication");
            assertThat(shop.output()).contains("Ledger is ready").doesNotContain("Tomcat", "Netty", "WARN");
        }
    }

    @Test
    void eachLibraryIsInTheBomAndHasAModuleNameOfItsOwn() throws IOException {
        assertThat(Files.readString(ROOT.resolve("actor-boot-bom/pom.xml")))
                .contains(LIBRARIES.stream()
                        .map(module -> ">" + nameOf(module) + "<")
                        .toList());
        assertThat(ModuleFinder.of(LIBRARIES.stream()
                                .map(GeneratedProjectIT::jarOf)
                                .toArray(Path[]::new))
                        .findAll())
                .map(module -> module.descriptor().name())
                .hasSameSizeAs(LIBRARIES)
                .allMatch(name -> name.startsWith("io.actorboot"));
    }
}
