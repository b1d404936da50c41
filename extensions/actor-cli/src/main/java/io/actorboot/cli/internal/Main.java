package io.actorboot.cli.internal;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.cli.internal.generator.NewCommand;
import io.actorboot.cli.internal.generator.Versions;
import io.actorboot.cli.internal.observe.ObserveCommand;
import io.actorboot.cli.internal.registryserver.RegistryCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "actor-cli",
        description = "Actor Boot's tools.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        subcommands = {NewCommand.class, ObserveCommand.class, RegistryCommand.class})
public final class Main {

    private Main() {}

    public static void main(String[] arguments) {
        int code = commandLine().execute(arguments);
        if (code != 0) {
            System.exit(code);
        }
    }

    /**
     * Returns the command line. Its exit code is 2 for arguments that it does not understand, and 1 for any other
     * failure.
     */
    public static CommandLine commandLine() {
        return new CommandLine(new Main())
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((invalid, arguments) -> {
                    CommandLine command = invalid.getCommandLine();
                    // Show only the option's name, because the value that follows may be a secret.
                    String problem = invalid instanceof CommandLine.UnmatchedArgumentException unknown
                                    && unknown.isUnknownOption()
                            ? "unknown option "
                                    + unknown.getUnmatched().getFirst().replaceFirst("(?s)=.*", "")
                            : invalid.getMessage();
                    return fail(
                            command,
                            problem + ". See " + command.getCommandSpec().qualifiedName() + " --help",
                            2);
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> fail(command, causeOf(failure), 1));
    }

    private static int fail(CommandLine command, String problem, int code) {
        command.getErr()
                .println("error: " + problem.replaceAll("[\\s\\p{Cc}]+", " ").strip());
        return code;
    }

    /** Returns the message of the outermost Actor Boot exception in the chain of causes, or else of the root cause. */
    private static String causeOf(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !cause.getClass().getName().startsWith("io.actorboot.")) {
            cause = cause.getCause();
        }
        return requireNonNullElse(cause.getMessage(), cause.toString());
    }

    static final class Version implements CommandLine.IVersionProvider {

        @Override
        public String[] getVersion() {
            return new String[] {"actor-cli " + Versions.actorBoot()};
        }
    }
}
