package io.actorboot.internal.io;

import static java.util.Objects.requireNonNull;

import io.actorboot.ProcessEnv;
import io.actorboot.internal.support.Formatting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The command, directory and environment with which an external program is started. */
public record ProgramCommand(
        List<String> command,
        @Nullable Path directory,
        Map<String, String> variables,
        boolean processEnv,
        boolean systemEnv) {

    public ProgramCommand withDirectory(Path other) {
        return new ProgramCommand(command, requireNonNull(other, "directory"), variables, processEnv, systemEnv);
    }

    public ProgramCommand withVariable(String name, String value) {
        if (name.isEmpty() || name.contains("=") || (name + requireNonNull(value, "value")).contains("\0")) {
            throw new IllegalArgumentException("'" + Formatting.printable(Formatting.truncate(name))
                    + "' cannot be a variable: it needs a name without '=', and no NUL in that or in its value");
        }
        Map<String, String> all = new HashMap<>(variables);
        all.put(name, value);
        return new ProgramCommand(command, directory, Map.copyOf(all), processEnv, systemEnv);
    }

    public ProgramCommand inheriting(boolean ofTheProcess, boolean ofTheSystem) {
        return new ProgramCommand(command, directory, variables, ofTheProcess, ofTheSystem);
    }

    Process start(ProcessEnv ownerEnv) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command);
        if (directory != null) {
            // The operating system's error would name the command, and not the directory.
            if (!Files.isDirectory(directory)) {
                throw new IOException("the working directory " + directory + " does not exist");
            }
            builder.directory(directory.toFile());
        }
        Map<String, String> env = builder.environment();
        if (!systemEnv) {
            env.clear();
        }
        if (processEnv) {
            ownerEnv.list().forEach((name, value) -> env.put(name, value.toString()));
        }
        env.putAll(variables);
        return builder.start();
    }
}
