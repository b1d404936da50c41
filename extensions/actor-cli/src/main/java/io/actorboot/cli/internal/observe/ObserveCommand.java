package io.actorboot.cli.internal.observe;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.cli.internal.input.CommandException;
import io.actorboot.cli.internal.input.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.web.context.reactive.StandardReactiveWebEnvironment;
import org.springframework.boot.web.server.PortInUseException;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.MapPropertySource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "observe",
        description = "Serves the Observer page on localhost, for nodes that allow inspection.",
        footer = "%nThe nodes' cookie is read from --cookie-file, from ACTOR_NETWORK_COOKIE, or from --config.")
public final class ObserveCommand implements Callable<Integer> {

    @Parameters(
            paramLabel = "NODE",
            description = "Nodes to show, as name@host. Default: those that the registrar lists.")
    List<String> nodes = new ArrayList<>();

    @Option(names = "--port", paramLabel = "PORT", description = "The page's port. Default: ${DEFAULT-VALUE}.")
    int port = 9911;

    @Option(names = "--cookie-file", paramLabel = "FILE", description = "A file that holds the cookie.")
    @Nullable
    Path cookieFile;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description =
                    "A YAML file with the actor.network, actor.cluster and spring.ssl settings that reach the nodes.")
    @Nullable
    Path config;

    @Option(
            names = "--allow-actions",
            description = "Lets the page pause, kill and restart, where a node allows management.")
    boolean allowActions;

    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public Integer call() {
        if (port < 0 || port > 65_535) {
            throw new CommandException("the port must be from 0 to 65535");
        }
        ConfigurableApplicationContext context = start();
        try {
            ActorNode node = context.getBean(ActorNode.class);
            List<String> named = nodes.stream()
                    .map(name -> node.network().connect(name).name())
                    .toList();
            node.spawn(() -> new ReconnectLoop(named));
            context.getBean(LocalAccessFilter.class).chooseStartPage(named);
        } catch (RuntimeException e) {
            context.close();
            throw e;
        }
        requireNonNull(spec)
                .commandLine()
                .getOut()
                .println("The Observer is at http://localhost:"
                        + context.getEnvironment().getProperty("local.server.port"));
        return 0;
    }

    private ConfigurableApplicationContext start() {
        StandardReactiveWebEnvironment environment = new StandardReactiveWebEnvironment();
        environment.getPropertySources().addFirst(new MapPropertySource("observe", fixedSettings()));
        if (config != null) {
            environment.getPropertySources().addLast(NodeConfig.read(config));
        }
        if (!environment.containsProperty("actor.network.cookie") && System.getenv("ACTOR_NETWORK_COOKIE") == null) {
            throw new CommandException("there is no cookie. Set ACTOR_NETWORK_COOKIE, or give --cookie-file");
        }
        try {
            return new SpringApplicationBuilder(ObserverApplication.class)
                    .environment(environment)
                    .web(WebApplicationType.REACTIVE)
                    .run();
        } catch (RuntimeException e) {
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof PortInUseException) {
                    throw new CommandException("the port " + port + " is in use. Choose another with --port");
                }
            }
            throw e;
        }
    }

    /**
     * Returns the settings that override all others, because the file and the environment may have been written for an
     * ordinary node.
     */
    private Map<String, Object> fixedSettings() {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "actor.node.name",
                "observer-"
                        + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()) + "@localhost",
                "actor.network.mode",
                "hidden",
                "actor.network.flags.inspection",
                false,
                "actor.network.flags.management",
                false,
                "actor.network.flags.relay",
                false,
                "spring.config.location",
                "optional:classpath:/none/",
                "spring.main.banner-mode",
                "off",
                "logging.level.root",
                "warn",
                "logging.level.io.actorboot.Network",
                "error",
                "logging.level.org.springframework.boot",
                "off"));
        settings.putAll(Map.of(
                "actor.cluster.import-config",
                false,
                "actor.cluster.jdbc.enabled", // this program has no database driver
                false,
                "server.address",
                "127.0.0.1",
                "server.port",
                port,
                "server.shutdown",
                "immediate",
                "management.server.port",
                "",
                "management.endpoints.web.base-path",
                "/actuator",
                "management.endpoints.web.exposure.include",
                "actors,observer",
                "management.endpoint.actors.show-values",
                "always",
                "management.endpoint.actors.access",
                allowActions ? "unrestricted" : "read-only"));
        if (cookieFile != null) {
            Secrets.read("ACTOR_NETWORK_COOKIE", cookieFile)
                    .ifPresent(cookie -> settings.put("actor.network.cookie", cookie));
        }
        return settings;
    }

    @EnableAutoConfiguration
    @Import(LocalAccessFilter.class)
    static final class ObserverApplication {}
}
