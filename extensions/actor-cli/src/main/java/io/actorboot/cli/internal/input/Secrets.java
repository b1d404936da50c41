package io.actorboot.cli.internal.input;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Secrets come from a file or the environment. An argument would show in the list of processes. */
public final class Secrets {

    private Secrets() {}

    /** The file goes first. Space around the secret is no part of it. */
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
