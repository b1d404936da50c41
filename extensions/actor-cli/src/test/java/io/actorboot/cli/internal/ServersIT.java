package io.actorboot.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.APIResponse;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.RequestOptions;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The commands that serve, from the jar, beside nodes in this JVM that have no web server. */
@Tag("long")
class ServersIT {

    private static final String COOKIE = "a cookie for tests";
    private static final String TOKEN = "a token for these tests";

    private final int registrar = Ports.free();
    private final Map<String, String> environment =
            Map.of("ACTOR_NETWORK_COOKIE", COOKIE, "ACTOR_NETWORK_REGISTRAR_PORT", "" + registrar);

    @TempDir
    Path folder;

    @ActorComponent("hidden-ledger")
    static class Ledger {
        @OnMessage
        void note(String text) {}
    }

    @EnableAutoConfiguration
    @Import(Ledger.class)
    static class App {}

    private ConfigurableApplicationContext node(String name, String... more) {
        return new SpringApplicationBuilder(App.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "actor.node.name=" + name,
                        "actor.network.mode=enabled",
                        "actor.network.cookie=" + COOKIE,
                        "actor.network.acceptors[0].port=0",
                        "actor.network.registrar.port=" + registrar)
                .properties(more)
                .run();
    }

    private LaunchedProgram cli(Map<String, String> variables, String arguments) throws IOException {
        return LaunchedProgram.jar(LaunchedProgram.CLI, folder, variables, arguments);
    }

    private static void browse(Consumer<Page> visit) {
        BrowserType.LaunchOptions chromium =
                new BrowserType.LaunchOptions().setExecutablePath(Programs.find("chromium"));
        try (Playwright playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")))) {
            PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
            visit.accept(playwright.chromium().launch(chromium).newPage());
        }
    }

    private static void shows(Page page, String text) {
        PlaywrightAssertions.assertThat(page.locator("body")).containsText(text);
    }

    private static APIResponse pause(Page page, String site) {
        return page.request()
                .post(
                        site + "/actuator/actors/processes/hidden-ledger",
                        RequestOptions.create().setData(Map.of("action", "pause", "node", "open@localhost")));
    }

    @Test
    void observeShowsANodeThatAllowsItAndNothingOfOneThatDoesNot() throws Exception {
        try (var open = node("open", "actor.network.flags.inspection=true", "actor.network.flags.management=true");
                var shut = node("shut");
                LaunchedProgram observe = cli(environment, "observe --port 0")) {
            String site = observe.says("is at (\\S+)\n");
            browse(page -> {
                page.navigate(site);
                shows(page, "not allowed");
                shows(page, "open@localhost");
                page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "observe-nodes.png")));
                page.getByLabel("View open@localhost").click();
                shows(page, "open@localhost · up");
                page.click("nav >> text=Processes");
                shows(page, "hidden-ledger");
                page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "observe-node.png")));

                page.navigate(site + "/actuator/observer?node=shut@localhost#/processes");
                shows(page, "shut@localhost does not accept INSPECTION");
                assertThat(page.innerText("main")).isBlank();
                assertThat(pause(page, site).status()).isEqualTo(405);
                assertThat(page.request()
                                .get(
                                        site + "/actuator/actors",
                                        RequestOptions.create().setHeader("Origin", "http://another.test"))
                                .status())
                        .isEqualTo(403);
                assertThat(page.request()
                                .get(
                                        site + "/actuator/actors",
                                        RequestOptions.create().setHeader("Host", "another.test"))
                                .status())
                        .isEqualTo(403);
            });
            assertThat(observe.output()).hasLineCount(1);
        }
    }

    @Test
    void observeEndsWithOneLineIfItCannotBegin() throws Exception {
        Files.writeString(folder.resolve("cookie"), "a guess\r\n");
        try (var open = node("open")) {
            assertThat(cli(environment, "observe open --port 0 --cookie-file cookie")
                            .endsWith(1))
                    .hasLineCount(1)
                    .contains("cookie")
                    .doesNotContain("a guess");
            assertThat(cli(environment, "observe --port " + registrar).endsWith(1))
                    .hasLineCount(1)
                    .contains("is in use");
            assertThat(cli(Map.of(), "observe").endsWith(1)).hasLineCount(1).contains("there is no cookie");
        }
    }

    @Test
    void theRegistryServesNodesAndAnObserverThatMayAct() throws Exception {
        SelfSigned own = SelfSigned.in(folder);
        Files.writeString(
                folder.resolve("registry.yml"),
                "config:\n  actor.network.flags: {inspection: true, management: true}\n"
                        + "  management.endpoints.web.exposure.exclude: '*'\n");
        String command = "registry --certificate cert.pem --key key.pem --config registry.yml --port ";
        assertThat(cli(Map.of(), command + 0).endsWith(1)).hasLineCount(1).contains("there is no token");

        try (LaunchedProgram registry = cli(Map.of("ACTOR_REGISTRY_TOKEN", TOKEN), command + 0)) {
            String port = registry.says("listens at 127.0.0.1:(\\d+)\n");
            assertThat(cli(Map.of("ACTOR_REGISTRY_TOKEN", TOKEN), command + port)
                            .endsWith(1))
                    .hasLineCount(1)
                    .contains("in use");
            String settings = """
                    actor.cluster.registry.address: 127.0.0.1:%s
                    actor.cluster.registry.token: %s
                    actor.cluster.registry.ssl-bundle: registry
                    spring.ssl.bundle.pem.registry.truststore.certificate: file:%s
                    """.formatted(port, TOKEN, own.certificate());
            Files.writeString(
                    folder.resolve("nodes.yml"), settings.replace(TOKEN, "${own.token}") + "own.token: " + TOKEN);

            try (var open = node("open", settings.replace(": ", "=").split("\n"));
                    LaunchedProgram observe =
                            cli(environment, "observe open --port 0 --config nodes.yml --allow-actions")) {
                String site = observe.says("is at (\\S+)\n");
                browse(page -> {
                    page.navigate(site);
                    shows(page, "open@localhost · up");
                    assertThat(pause(page, site).text()).isEqualTo("{\"affected\":1}");
                });
            }
            registry.says("open@localhost has left the cluster default\n");
        }
    }
}
