package io.actorboot.cli.internal.input;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a secret from a file or an environment variable. A command-line argument would be visible in the list of
 * processes.
 */
public final class Secrets {

    private Secrets() {}

    /** Reads the file if there is one, and otherwise the variable. White space around the secret is removed. */
    public static Optional<String> read(String variable, @Nullable Path file) {
        if (file == null) {
            return Optional.ofNullable(System.getenv(variable))
                    .map(String::strip)
                    .filter(text -> !text.isEmpty());
        }
        String secret = UserFiles.text(file).strip();
        if (secret.lines().count() != 1) {
            throw new CommandException(file + " must hold the secret alone, on one line");
        }
        return Optional.of(secret);
    }
}
