package io.actorboot.cli.internal.registryserver;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.cli.internal.input.CommandException;
import io.actorboot.cli.internal.input.Secrets;
import io.actorboot.net.spi.RegistryMessage;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LoggingInitializationContext;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.core.env.StandardEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "registry",
        description = "Runs a central registry, through which the nodes of clusters without etcd find each other.",
        footer = "%nThe token that nodes must show is read from ACTOR_REGISTRY_TOKEN, or from --token-file.")
public final class RegistryCommand implements Callable<Integer> {

    private static final int MIN_TOKEN_LENGTH = 16;
    private static final String PROCESS_LOGGER = "io.actorboot.Process";

    @Option(
            names = "--host",
            paramLabel = "ADDRESS",
            description = "Where to listen; 0.0.0.0 opens it to other machines. Default: ${DEFAULT-VALUE}.")
    String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "PORT", description = "Default: ${DEFAULT-VALUE}.")
    int port = RegistryMessage.DEFAULT_PORT;

    @Option(names = "--certificate", paramLabel = "FILE", required = true, description = "The certificate, in PEM.")
    @Nullable
    Path certificate;

    @Option(names = "--key", paramLabel = "FILE", required = true, description = "Its private key, in PEM.")
    @Nullable
    Path key;

    @Option(names = "--token-file", paramLabel = "FILE", description = "A file that holds the token.")
    @Nullable
    Path tokenFile;

    @Option(names = "--config", paramLabel = "FILE", description = "A YAML file with the nodes' configuration.")
    @Nullable
    Path config;

    @Override
    public Integer call() {
        String token = Secrets.read("ACTOR_REGISTRY_TOKEN", tokenFile)
                .orElseThrow(() ->
                        new CommandException("there is no token. Set ACTOR_REGISTRY_TOKEN, or give --token-file"));
        if (token.length() < MIN_TOKEN_LENGTH) {
            throw new CommandException(
                    "the token has fewer than " + MIN_TOKEN_LENGTH + " characters. Use openssl rand -hex 32");
        }
        LoggingSystem logging = LoggingSystem.get(getClass().getClassLoader());
        logging.beforeInitialize();
        logging.initialize(new LoggingInitializationContext(new StandardEnvironment()), null, null);
        logging.setLogLevel(
                // This command reports a failed start in one line, so the crash must not be logged as well.
                PROCESS_LOGGER, org.springframework.boot.logging.LogLevel.OFF);
        RegistryServer registry = RegistryServer.start(
                host, port, new ReloadingSslContext(requireNonNull(certificate), requireNonNull(key)), token, config);
        logging.setLogLevel(PROCESS_LOGGER, null);
        Runtime.getRuntime().addShutdownHook(new Thread(registry::close));
        ExitStatus status = registry.ended().join();
        if (status.kind() != ExitStatus.Kind.SHUTDOWN) {
            throw new CommandException("the registry has stopped: " + status.reason());
        }
        return 0;
    }
}
